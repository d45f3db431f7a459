// A full-speed USB device, as its host sees it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "chip/chip.h"
#include "usb/clock.h"

namespace sim::usb {

using Bytes = std::vector<uint8_t>;

enum class Handshake { kAck, kNak, kStall, kSilence };

struct Packet {
  Bytes data;
  std::optional<bool> toggle;  // DATA0 or DATA1, where the model keeps it
};

// An endpoint as its descriptor gives it.
struct Pipe {
  uint8_t address = 0;  // bit 7 is set for IN
  uint8_t type = 0;
  unsigned size = 0;

  int number() const { return address & 0x0F; }
};

class Device {
 public:
  virtual ~Device() = default;

  virtual bool attached() const = 0;
  virtual void end_reset() = 0;
  virtual void suspend() = 0;   // the bus has been idle for 3 ms
  virtual void activity() = 0;  // and now is not
  virtual void start_frame() {}

  virtual Handshake setup(uint8_t address, const Bytes& request) = 0;
  virtual Handshake in(uint8_t address, int endpoint, Packet& packet) = 0;
  virtual Handshake out(uint8_t address, int endpoint, const Packet& packet) = 0;

  // Reports a fault unless the endpoint is set up as described.
  virtual void expect(const Pipe&) const {}

  // Arduino's core and LUFA, which Caterina uses, break rules that we hold our own firmware to.
  virtual bool is_judged() const { return true; }
};

// The controller, from the datasheet. It reports what silicon would not forgive.
std::unique_ptr<Device> strict_controller(Chip& chip, Family family, bool foreign = false);

// simavr's own. It checks nothing, but others wrote it, so it is a second reading of the datasheet.
std::unique_ptr<Device> simavr_controller(Chip& chip);

}  // namespace sim::usb
