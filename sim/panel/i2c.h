// The I2C master, as a transmitter only, and the one chip that may be on its bus.
#pragma once

#include <optional>

#include "chip/chip.h"

namespace sim::panel {

// The seesaw chip of Adafruit's 802 shield, version 2. Its pin 3 is the panel's reset, and its
// first PWM channel the backlight.
class Seesaw {
 public:
  static constexpr uint8_t kAddress = 0x2E;

  void receive(const std::vector<uint8_t>& message);

  bool holds_reset() const { return !(outputs_ & highs_ & 1 << 3); }
  bool backlight() const { return backlight_; }

 private:
  uint32_t outputs_ = 0, highs_ = 0;
  bool backlight_ = false;
};

// Replaces simavr's model, whose status codes are not the datasheet's.
class I2c {
 public:
  struct Bus {
    bool stuck = false;  // something holds SCL low
    std::function<bool(uint8_t address)> answers;
    std::function<void(const std::vector<uint8_t>&)> deliver;  // at the stop condition
  };

  I2c(Chip& chip, Bus bus);

 private:
  void control(uint8_t value);
  void after_bits(int bits, std::optional<uint8_t> status);
  void finish();
  void let_go();

  Chip& chip_;
  Bus bus_;
  Alarm busy_{chip_, [this] { finish(); }};
  std::optional<uint8_t> status_;  // of the action under way; a stop has none
  bool addressing_ = false, answered_ = false;
  std::vector<uint8_t> message_;
};

}  // namespace sim::panel
