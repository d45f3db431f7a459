#include "chip/spi.h"

#include "events.h"

namespace sim {
namespace {

constexpr Address kSpcr = 0x4C, kSpsr = 0x4D, kSpdr = 0x4E;
constexpr uint8_t kEnabledMaster = 0x50, kDord = 0x20, kSpi2x = 0x01;

}  // namespace

Spi::Spi(Chip& chip, const Pins& pins, const Options& options)
    : chip_(chip),
      pins_(pins),
      ss_(Pin::of_leg(options.text("ss"))),
      mosi_(Pin::of_leg(options.text("mosi"))),
      sck_(Pin::of_leg(options.text("sck"))),
      complete_(chip, options.number("spi_vector")) {
  chip.on_write(kSpdr, [this](uint8_t byte) { write(byte); });
  chip.on_read(kSpdr, [this] {
    touch_data();
    return 0xFF;  // nothing drives MISO
  });
  chip.on_write(kSpsr, [this](uint8_t value) {
    chip_.reg(kSpsr) = (chip_.reg(kSpsr) & ~kSpi2x) | (value & kSpi2x);
  });
  chip.on_read(kSpsr, [this] {
    flag_seen_ = complete_.flag();
    return chip_.reg(kSpsr);
  });
  chip.on_reset([this](Reset) { sending_.cancel(); });
}

void Spi::on_sent(std::function<void(uint8_t)> handler) {
  listeners_.push_back(std::move(handler));
}

int Spi::divider() const {
  constexpr int kDividers[] = {4, 16, 64, 128};
  return kDividers[chip_.reg(kSpcr) & 3] >> (chip_.reg(kSpsr) & kSpi2x);
}

int Spi::mode() const { return chip_.reg(kSpcr) >> 2 & 3; }

bool Spi::lsb_first() const { return chip_.reg(kSpcr) & kDord; }

// SPIF clears when SPSR is read with it set, and SPDR is then read or written.
void Spi::touch_data() {
  if (flag_seen_) complete_.set(false);
  flag_seen_ = false;
}

void Spi::write(uint8_t byte) {
  touch_data();
  if ((chip_.reg(kSpcr) & kEnabledMaster) != kEnabledMaster) {
    fault(chip_.now(), "SPDR was written while the SPI was not an enabled master");
  } else if (!pins_.is_output(ss_) && pins_.level(ss_) != Level::kHigh) {
    fault(chip_.now(), "SS (" + pins_.name_of(ss_) +
                           ") is an input that is not held high, which ends SPI master mode");
  } else if (busy()) {
    fault(chip_.now(), "SPDR was written during a transfer, and the byte lost");
  } else {
    shifting_ = byte;
    sending_.at_cycle(chip_.cycle() + 1 + 8 * divider());  // the shift starts a cycle later
  }
}

void Spi::sent() {
  complete_.set(true);
  if (!pins_.is_output(mosi_) || !pins_.is_output(sck_)) {
    fault(chip_.now(), "an SPI byte went nowhere: MOSI (" + pins_.name_of(mosi_) + ") and SCK (" +
                           pins_.name_of(sck_) + ") must be outputs");
    return;
  }
  for (auto& listener : listeners_) listener(shifting_);
}

}  // namespace sim
