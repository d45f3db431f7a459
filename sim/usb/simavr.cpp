#include <simavr/avr_usb.h>

#include <stdexcept>

#include "usb/device.h"

namespace sim::usb {
namespace {

class SimavrController : public Device {
 public:
  explicit SimavrController(Chip& chip) : chip_(chip) {}

  bool attached() const override {
    constexpr Address kUdconAddress = 0xE0;
    return !(chip_.reg(kUdconAddress) & 1);
  }

  void end_reset() override { avr_ioctl(chip_.avr(), AVR_IOCTL_USB_RESET, nullptr); }
  void suspend() override { throw std::runtime_error("simavr's USB controller cannot suspend"); }
  void activity() override {}

  Handshake setup(uint8_t, const Bytes& request) override {
    Bytes data = request;
    return transact(AVR_IOCTL_USB_SETUP, 0, data);
  }

  Handshake in(uint8_t, int endpoint, Packet& packet) override {
    packet.data.resize(64);
    const Handshake handshake = transact(AVR_IOCTL_USB_READ, endpoint, packet.data);
    // It answers for an idle bulk endpoint with an empty packet.
    const bool idle = handshake == Handshake::kAck && endpoint != 0 && packet.data.empty();
    return idle ? Handshake::kNak : handshake;
  }

  Handshake out(uint8_t, int endpoint, const Packet& packet) override {
    Bytes data = packet.data;
    return transact(AVR_IOCTL_USB_WRITE, endpoint, data);
  }

 private:
  Handshake transact(uint32_t token, uint8_t endpoint, Bytes& data) {
    avr_io_usb io{endpoint, static_cast<uint32_t>(data.size()), data.data()};
    const int result = avr_ioctl(chip_.avr(), token, &io);
    data.resize(io.sz);
    if (result == AVR_IOCTL_USB_OK) return Handshake::kAck;
    if (result == AVR_IOCTL_USB_NAK) return Handshake::kNak;
    return result == AVR_IOCTL_USB_STALL ? Handshake::kStall : Handshake::kSilence;
  }

  Chip& chip_;
};

}  // namespace

std::unique_ptr<Device> simavr_controller(Chip& chip) {
  return std::make_unique<SimavrController>(chip);
}

}  // namespace sim::usb
