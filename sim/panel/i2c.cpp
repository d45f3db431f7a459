#include "panel/i2c.h"

#include "events.h"

namespace sim::panel {
namespace {

constexpr Address kTwbr = 0xB8, kTwsr = 0xB9, kTwdr = 0xBB, kTwcr = 0xBC;
constexpr uint8_t kTwint = 0x80, kTwsta = 0x20, kTwsto = 0x10, kTwen = 0x04, kPrescalerBits = 3;
constexpr uint8_t kStarted = 0x08, kAddressAck = 0x18, kAddressNack = 0x20, kDataAck = 0x28,
                  kDataNack = 0x30;
constexpr double kFastestHz = 400e3;

}  // namespace

void Seesaw::receive(const std::vector<uint8_t>& message) {
  if (message.size() < 2) return;
  const int function = message[0] << 8 | message[1];
  uint32_t value = 0;
  for (size_t at = 2; at < message.size(); ++at) value = value << 8 | message[at];
  if (function == 0x0102 && message.size() == 6) outputs_ |= value;
  if (function == 0x0105 && message.size() == 6) highs_ |= value;
  if (function == 0x0106 && message.size() == 6) highs_ &= ~value;
  if (function == 0x0801 && message.size() == 5 && message[2] == 0) backlight_ = value;
}

I2c::I2c(Chip& chip, Bus bus) : chip_(chip), bus_(std::move(bus)) {
  chip.on_write(kTwcr, [this](uint8_t value) { control(value); });
  chip.on_read(kTwdr, [this] { return chip_.reg(kTwdr); });
  chip.on_write(kTwdr, [this](uint8_t byte) {
    if (chip_.reg(kTwcr) & kTwint) {
      chip_.reg(kTwdr) = byte;
    } else {
      fault(chip_.now(), "TWDR was written while the I2C bus was busy, and the byte lost");
    }
  });
  chip.on_reset([this](Reset) { let_go(); });
}

void I2c::let_go() {
  busy_.cancel();
  addressing_ = answered_ = false;
  message_.clear();
}

// Writing a one to TWINT clears it, and starts the next action.
void I2c::control(uint8_t value) {
  const bool go = value & kTwint;
  chip_.reg(kTwcr) = (value & ~kTwint) | (go ? 0 : chip_.reg(kTwcr) & kTwint);
  if (!(value & kTwen)) return let_go();
  if (!go) return;
  if (busy_.armed()) return fault(chip_.now(), "an I2C action began before the last had ended");

  const uint8_t byte = chip_.reg(kTwdr);
  if (value & kTwsto) {
    after_bits(1, std::nullopt);
  } else if (value & kTwsta) {
    let_go();
    addressing_ = true;
    after_bits(1, kStarted);
  } else if (addressing_) {
    addressing_ = false;
    answered_ = !(byte & 1) && bus_.answers(byte >> 1);
    after_bits(9, answered_ ? kAddressAck : kAddressNack);
  } else {
    message_.push_back(byte);
    after_bits(9, answered_ ? kDataAck : kDataNack);
  }
}

void I2c::after_bits(int bits, std::optional<uint8_t> status) {
  const Cycle bit = 16 + (2 * chip_.reg(kTwbr) << 2 * (chip_.reg(kTwsr) & kPrescalerBits));
  if (chip_.hz() / bit > kFastestHz) fault(chip_.now(), "the I2C clock is over 400 kHz");
  status_ = status;
  if (!bus_.stuck) busy_.at_cycle(chip_.cycle() + bits * bit);
}

void I2c::finish() {
  if (status_) {
    chip_.reg(kTwsr) = (chip_.reg(kTwsr) & kPrescalerBits) | *status_;
    chip_.reg(kTwcr) |= kTwint;
    return;
  }
  chip_.reg(kTwcr) &= ~kTwsto;
  if (answered_) bus_.deliver(message_);
  let_go();
}

}  // namespace sim::panel
