#include "usb/clock.h"

namespace sim::usb {
namespace {

constexpr Address kPllcsr = 0x49, kClkpr = 0x61, kUsbcon = 0xD8;
constexpr uint8_t kPlock = 0x01, kPlle = 0x02, kUsbe = 0x80, kFrzclk = 0x20, kClockDivider = 0x0F;
// The ATmega16U2 alone.
constexpr Address kRegcr = 0x63;
constexpr uint8_t kPllPrescaler = 0x1C, kPllHalves = 0x04, kRegdis = 0x01;
// The ATmega32U4 alone. Its PLL may give 48 MHz, or 96 MHz that PLLUSB halves.
constexpr Address kPllfrq = 0x52, kUhwcon = 0xD7;
constexpr uint8_t kPindiv = 0x10, kUvrege = 0x01, kOtgpade = 0x10;
constexpr uint8_t kUsbRate = 0xCF, k48Mhz = 0x04, kHalfOf96Mhz = 0x4A;

// An assumed figure, long enough to catch firmware that does not wait.
constexpr double kLockSeconds = 1e-3;

}  // namespace

Clock::Clock(Chip& chip, Family family, Complain complain, std::function<void()> on_change)
    : chip_(chip),
      family_(family),
      complain_(std::move(complain)),
      lock_(chip, [this] { chip_.reg(kPllcsr) |= kPlock; }) {
  power_on();
  chip.on_reset([this](Reset) { power_on(); });
  chip.on_write(kPllcsr, [this](uint8_t value) { write_pll(value); });
  chip.on_write(kUsbcon, [this, on_change](uint8_t value) {
    chip_.reg(kUsbcon) = value;
    on_change();
    if (!enabled() || value & kFrzclk) return;
    if (!running()) complain_("the USB clock was unfrozen before the PLL had locked");
    const uint8_t rate = chip_.reg(kPllfrq) & kUsbRate;
    if (family_ == Family::kU4 && rate != k48Mhz && rate != kHalfOf96Mhz) {
      complain_("PLLFRQ does not give USB its 48 MHz");
    }
  });
  chip.on_write(kClkpr, [this](uint8_t value) {
    if (value & kClockDivider) complain_("the clock is divided, so every baud rate is wrong");
  });
  if (family == Family::kU4) return;
  chip.on_write(kRegcr, [this](uint8_t value) {
    if (value & kRegdis) complain_("the USB pads' regulator is off, and the board has no other");
  });
}

void Clock::power_on() {
  lock_.cancel();
  chip_.reg(kPllcsr) = 0;
  chip_.reg(kUsbcon) = kFrzclk;
  if (family_ == Family::kU4) chip_.reg(kPllfrq) = k48Mhz;
}

bool Clock::sees_vbus() const { return family_ == Family::kU2 || chip_.reg(kUsbcon) & kOtgpade; }

bool Clock::pads_on() const { return family_ == Family::kU2 || chip_.reg(kUhwcon) & kUvrege; }

bool Clock::enabled() const { return chip_.reg(kUsbcon) & kUsbe; }

bool Clock::pll_on() const { return chip_.reg(kPllcsr) & kPlle; }

bool Clock::running() const {
  return enabled() && !(chip_.reg(kUsbcon) & kFrzclk) && (chip_.reg(kPllcsr) & kPlock);
}

void Clock::write_pll(uint8_t value) {
  uint8_t& pll = chip_.reg(kPllcsr);
  if (!(value & kPlle)) {
    if (running()) complain_("the PLL was stopped before the USB clock was frozen");
    lock_.cancel();
    pll = value & ~kPlock;
    return;
  }
  if (family_ == Family::kU4 ? !(value & kPindiv) : (value & kPllPrescaler) != kPllHalves) {
    complain_("the PLL needs 8 MHz, and its prescaler does not halve the 16 MHz crystal");
  }
  if (!pll_on()) lock_.after(kLockSeconds);
  pll = (value & ~kPlock) | (pll & kPlock);
}

}  // namespace sim::usb
