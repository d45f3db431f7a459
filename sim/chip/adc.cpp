#include "chip/adc.h"

#include <algorithm>
#include <cmath>

#include "events.h"

namespace sim {
namespace {

constexpr Address kPrr = 0x64, kAdcl = 0x78, kAdch = 0x79;
constexpr Address kAdcsra = 0x7A, kAdcsrb = 0x7B, kAdmux = 0x7C;
constexpr uint8_t kAden = 0x80, kAdsc = 0x40, kAdate = 0x20, kAdif = 0x10;  // ADCSRA
constexpr uint8_t kRefs = 0xC0, kAdlar = 0x20;                              // ADMUX
constexpr uint8_t kAvcc = 0x40, kInternal = 0xC0;
constexpr uint8_t kAdts = 0x07, kPradc = 0x01;
constexpr int kAnyChannel = -1;
constexpr double kLeastReferenceMv = 1000, kSupplyMv = 5000, kPullUpOhms = 35000;

}  // namespace

Adc::Adc(Chip& chip, const Pins& pins, Audio& audio, const Options& options)
    : chip_(chip),
      pins_(pins),
      audio_(audio),
      legs_(options.all("adc_leg")),
      channel_(options.number("channel", kAnyChannel)),
      bandgap_(options.number("bandgap_channel")),
      ground_(options.number("ground_channel")),
      mux5_(options.number("mux5", 0)),
      internal_mv_(options.number("internal_mv")),
      bandgap_mv_(options.number("bandgap_mv", 1100)),
      source_ohms_(options.number("source_ohms", 100)),
      aref_(options, chip.now()),
      complete_(chip, options.number("adc_vector")) {
  chip.on_write(kAdcsra, [this](uint8_t value) { control(value); });
  chip.on_write(kAdcsrb, [this](uint8_t value) { chip_.reg(kAdcsrb) = value; });
  chip.on_write(kAdmux, [this](uint8_t value) {
    chip_.reg(kAdmux) = value;
    connect_reference();
  });
  chip.on_read(kAdcl, [this] {
    locked_ = true;  // until ADCH is read
    return aligned() & 0xFF;
  });
  chip.on_read(kAdch, [this] {
    locked_ = fresh_ = false;
    return aligned() >> 8;
  });
  chip.on_reset([this](Reset) {
    converting_.cancel();
    warm_ = locked_ = fresh_ = false;
    result_ = 0;
    connect_reference();
  });
}

void Adc::on_converted(std::function<void(uint16_t, double)> handler) {
  listener_ = std::move(handler);
}

uint16_t Adc::aligned() const { return chip_.reg(kAdmux) & kAdlar ? result_ << 6 : result_; }

void Adc::control(uint8_t value) {
  const bool flag = complete_.flag() && !(value & kAdif);
  chip_.reg(kAdcsra) = value & ~kAdsc;
  complete_.set(flag);
  if (!(value & kAden) || chip_.reg(kPrr) & kPradc) {
    converting_.cancel();
    warm_ = fresh_ = false;
  } else if (value & kAdsc && !converting_.armed()) {
    begin(chip_.cycle());
  }
  if (converting_.armed()) chip_.reg(kAdcsra) |= kAdsc;
  connect_reference();
  if (value & kAdate && chip_.reg(kAdcsrb) & kAdts) {
    fault(chip_.now(), "only the free-running ADC trigger is simulated");
  }
}

// A conversion holds its input 1.5 ADC clocks in and lasts 13; the first one, 13.5 and 25.
void Adc::begin(Cycle start) {
  const Cycle clock = std::max(2, 1 << (chip_.reg(kAdcsra) & 7));
  selected_ = chip_.reg(kAdmux) & ground_;  // ground is the last setting, all ones
  if (mux5_ && selected_ >= 8 && (selected_ < bandgap_ || chip_.reg(kAdcsrb) & mux5_)) {
    fault(chip_.now(), "the ADC's differential channels are not simulated");
  }
  if (chip_.reg(kAdcsrb) & mux5_) selected_ = 8 + selected_ % 8;
  hold_ = start + (warm_ ? 3 : 27) * clock / 2;
  converting_.at_cycle(start + (warm_ ? 13 : 25) * clock);
  warm_ = true;
}

void Adc::connect_reference() {
  const uint8_t refs = chip_.reg(kAdmux) & kRefs;
  const double own_mv = refs == kInternal ? internal_mv_ : refs == kAvcc ? kSupplyMv : bandgap_mv_;
  aref_.set(chip_.now(), refs ? own_mv : 0, converting_.armed());
}

// The firmware may try a dead AREF on the bandgap. Anything else that it reads there is wrong.
double Adc::reference_mv() {
  const double millivolts = aref_.millivolts(chip_.now());
  if (millivolts < kLeastReferenceMv && selected_ != bandgap_) {
    fault(chip_.now(), "the ADC measures against AREF, and nothing is on it");
  }
  return std::max(millivolts, 1.0);
}

double Adc::input_mv(double seconds) {
  if (selected_ == bandgap_) return bandgap_mv_;
  if (size_t(selected_) >= legs_.size() || legs_[selected_].size() == 1) return 0;
  if (channel_ != kAnyChannel && selected_ != channel_) return 0;
  const bool pulled_up = pins_.is_pulled_up(Pin::of_leg(legs_[selected_]));
  if (std::isinf(source_ohms_)) {
    // A guess: an open pin has the hold capacitor's 14 pF, and they share their charge.
    return open_pin_mv_ = pulled_up ? kSupplyMv : (open_pin_mv_ + held_mv_) / 2;
  }
  const double source_mv = audio_.millivolts(seconds);
  const double share = pulled_up ? source_ohms_ / (source_ohms_ + kPullUpOhms) : 0;
  return source_mv + share * (kSupplyMv - source_mv);
}

void Adc::converted() {
  const double held_s = chip_.seconds(hold_);
  held_mv_ = input_mv(held_s);
  const uint16_t code = std::clamp(held_mv_ * 1024 / reference_mv(), 0.0, 1023.0);
  if (listener_ && chip_.reg(kAdcsra) & kAdate) listener_(code, held_s);
  if (fresh_ || locked_) ++unread_;
  if (!locked_) {
    result_ = code;
    fresh_ = true;
  }
  if (chip_.reg(kAdcsra) & kAdate && !(chip_.reg(kAdcsrb) & kAdts)) {
    begin(converting_.due());
  } else {
    chip_.reg(kAdcsra) &= ~kAdsc;
    connect_reference();
  }
  complete_.set(true);
}

}  // namespace sim
