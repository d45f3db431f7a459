// The system clock prescaler, the PLL, the USB pads and the USB clock gate.
#pragma once

#include "chip/chip.h"

namespace sim::usb {

// How the ATmega32U4 and the ATmega16U2 differ.
enum class Family { kU2, kU4 };

class Clock {
 public:
  using Complain = std::function<void(const std::string&)>;

  // `on_change` is called after each write to USBCON. Clearing USBE there resets the controller.
  Clock(Chip& chip, Family family, Complain complain, std::function<void()> on_change);

  bool enabled() const;
  bool pll_on() const;
  bool running() const;    // the controller has its 48 MHz
  bool sees_vbus() const;  // an ATmega32U4 attaches only then
  bool pads_on() const;

 private:
  void power_on();
  void write_pll(uint8_t value);

  Chip& chip_;
  const Family family_;
  const Complain complain_;
  Alarm lock_;
};

}  // namespace sim::usb
