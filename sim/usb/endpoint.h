// One endpoint of the USB controller: its banks, and the flags of UEINTX that go with them.
#pragma once

#include <deque>
#include <utility>

#include "usb/device.h"

namespace sim::usb {

constexpr uint8_t kTxini = 0x01, kRxouti = 0x04, kRxstpi = 0x08, kRwal = 0x20, kFifocon = 0x80;
constexpr uint8_t kAlloc = 0x02, kTwoBanks = 0x04;  // UECFG1X

struct Endpoint {
  uint8_t config0 = 0, config1 = 0, flags = 0, interrupts = 0;
  bool enabled = false, stalled = false, toggle = false;
  Bytes outgoing;                // the firmware's bank, as it fills it
  std::deque<uint8_t> incoming;  // or as it empties it
  std::deque<Bytes> queued;      // banks that wait for an IN token, or for the firmware

  int type() const { return config0 >> 6; }
  bool is_control() const { return type() == 0; }
  bool is_in() const { return !is_control() && (config0 & 1); }
  bool allocated() const { return config1 & kAlloc; }
  bool active() const { return enabled && allocated(); }
  unsigned size() const { return 8 << (config1 >> 4 & 7); }
  unsigned banks() const { return config1 & kTwoBanks ? 2 : 1; }
  unsigned count() const { return incoming.empty() ? outgoing.size() : incoming.size(); }
  unsigned busy_banks() const { return queued.size() + (!is_in() && (flags & kFifocon)); }

  uint8_t status() const {
    const bool usable = is_in() ? outgoing.size() < size() : !incoming.empty();
    return flags | (flags & kFifocon && usable ? kRwal : 0);
  }

  // Gives the firmware of a bulk or interrupt endpoint its next bank, if there is one.
  void turn() {
    if (flags & kFifocon) return;
    if (is_in()) {
      if (queued.size() < banks()) flags |= kTxini | kFifocon;
    } else if (!queued.empty()) {
      const Bytes bank = take();
      incoming.assign(bank.begin(), bank.end());
      flags |= kRxouti | kFifocon;
    }
  }

  Bytes take() {
    Bytes bank = std::move(queued.front());
    queued.pop_front();
    return bank;
  }

  void empty() {
    outgoing.clear();
    incoming.clear();
    queued.clear();
    flags = active() && is_in() ? kTxini | kFifocon : 0;
  }

  void disable() {
    enabled = stalled = toggle = false;
    empty();
  }
};

}  // namespace sim::usb
