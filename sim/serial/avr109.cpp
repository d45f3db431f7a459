#include "serial/avr109.h"

namespace sim {

std::string Avr109::feed(const std::vector<uint8_t>& bytes) {
  std::string answers;
  for (const uint8_t byte : bytes) {
    waiting_.push_back(byte);
    if (waiting_.size() < length()) continue;
    answers += obey();
    waiting_.clear();
  }
  return answers;
}

size_t Avr109::length() const {
  const char command = waiting_[0];
  if (command == 'B') return waiting_.size() < 4 ? 4 : 4 + field();
  return command == 'g' ? 4 : command == 'A' ? 3 : command == 'T' ? 2 : 1;
}

std::string Avr109::obey() {
  using namespace std::string_literals;
  constexpr char kEscape = 27;
  uint8_t* const flash = chip_.avr()->flash;
  std::string block;
  switch (waiting_[0]) {
    case kEscape:
      return "";
    case 'S':
      return "STANDIN";
    case 'V':
      return "10";
    case 'p':
      return "S";  // a serial programmer
    case 'a':
      return "Y";  // the address counts up by itself
    case 'b':
      return "Y\x00\x80"s;  // blocks of 128 bytes
    case 't':
      return "\x44\x00"s;  // the list of parts
    case 's':
      for (const int at : {4, 2, 0}) block += std::stoi(signature_.substr(at, 2), nullptr, 16);
      return block;
    case 'A':
      address_ = 2 * field();
      return "\r";
    case 'B':
    case 'g':
      if (waiting_[3] != 'F' || address_ + field() > boot_address_) return "?";
      for (size_t i = 0; i < field(); ++i, ++address_) {
        if (waiting_[0] == 'B') flash[address_] = waiting_[4 + i];
        block += flash[address_];
      }
      return waiting_[0] == 'B' ? "\r" : block;
    case 'E':
      told_to_leave_ = true;
      return "\r";
    case 'T':
    case 'P':
    case 'L':
      return "\r";
    default:
      return "?";
  }
}

}  // namespace sim
