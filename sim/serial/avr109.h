// Stands in for Caterina, which Debian does not package: as much of Atmel's AVR109 as avrdude uses.
#pragma once

#include <string>

#include "chip/chip.h"

namespace sim {

class Avr109 {
 public:
  Avr109(Chip& chip, uint32_t boot_address, std::string signature)
      : chip_(chip), boot_address_(boot_address), signature_(std::move(signature)) {}

  // The answers to the commands that these bytes complete.
  std::string feed(const std::vector<uint8_t>& bytes);

  bool told_to_leave() const { return told_to_leave_; }

 private:
  size_t field() const { return waiting_[1] << 8 | waiting_[2]; }
  size_t length() const;
  std::string obey();

  Chip& chip_;
  const uint32_t boot_address_;
  const std::string signature_;
  std::vector<uint8_t> waiting_;
  uint32_t address_ = 0;
  bool told_to_leave_ = false;
};

}  // namespace sim
