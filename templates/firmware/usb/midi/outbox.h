// Events on their way to the host. Whenever some have to be dropped, the notes that the host holds
// are ended before anything else is sent, so that none can hang.
#pragma once

#include "usb/midi/event.h"
#include "usb/midi/held_notes.h"

namespace usb_midi {

class Outbox {
 public:
  static constexpr uint8_t kCapacity = 64;
  static constexpr uint8_t kPacketEvents = 8;
  // A host that leaves a packet this long has no program listening, and when one starts it should
  // not get a burst of old notes.
  static constexpr uint16_t kPatienceMs = 2000;

  void push(const Event& event) {
    if (queued_ == kCapacity) make_room();
    // Without its start, the rest of an exclusive would be read as notes under running status.
    if (event.bytes[0] == kExclusive) in_exclusive_ = true;
    if (event.continues_exclusive() && !in_exclusive_) return;
    slot(queued_++) = event;
  }

  // Drops the waiting notes and has the held ones ended. Settings stay, the latest of each:
  // they are sent at power-up, long before anything listens.
  void interrupt() {
    uint8_t kept = 0;
    for (uint8_t i = 0; i < queued_; ++i) {
      if (is_setting(slot(i)) && !superseded(i)) slot(kept++) = slot(i);
    }
    queued_ = kept;
    in_exclusive_ = false;
    releasing_ = true;
  }

  // The events to send now, which stay here until delivered(). Returns how many.
  uint8_t fill_packet() {
    while (packed_ < kPacketEvents && releasing_ && held_.any()) {
      packet_[packed_++] = held_.release();
    }
    if (!held_.any()) releasing_ = false;
    while (packed_ < kPacketEvents && queued_ != 0) packet_[packed_++] = pop();
    return packed_;
  }

  bool busy() const { return queued_ | packed_ | releasing_; }

  bool is_overdue() const { return waited_ms_ == kPatienceMs; }

  const Event& packed(uint8_t index) const { return packet_[index]; }

  void delivered() {
    for (uint8_t i = 0; i < packed_; ++i) held_.follow(packet_[i]);
    packed_ = 0;
    if (is_overdue()) interrupt();
    waited_ms_ = 0;
  }

  // The endpoint was reset, and the host may or may not have had the packet. It goes again, with
  // each note in it turned into that note's end.
  void undelivered() {
    uint8_t kept = 0;
    for (uint8_t i = 0; i < packed_; ++i) {
      Event event = packet_[i];
      if (event.is_note()) event = {{uint8_t(kNoteOff | event.channel()), event.bytes[1], 0}};
      if (event.is_note() || is_setting(event)) packet_[kept++] = event;
    }
    packed_ = kept;
    waited_ms_ = 0;
    interrupt();
  }

  // Call once a millisecond.
  void tick() {
    if (packed_ != 0 && waited_ms_ < kPatienceMs) ++waited_ms_;
  }

 private:
  // The bend range takes six and comes again and again. Twice that holds one that is whole.
  static constexpr uint8_t kKeptParameters = 12;

  Event& slot(uint8_t index) { return queue_[uint8_t(first_ + index) % kCapacity]; }

  // If the settings alone nearly fill the queue, the oldest go, but no channel's program.
  void make_room() {
    interrupt();
    uint8_t kept = 0;
    for (uint8_t i = 0, left = queued_; i < queued_; ++i) {
      if (left > kCapacity * 3 / 4 && slot(i).kind() != kProgramChange) {
        --left;
      } else {
        slot(kept++) = slot(i);
      }
    }
    queued_ = kept;
  }

  Event pop() {
    --queued_;
    return queue_[first_++ % kCapacity];
  }

  // Controllers, program, channel pressure and pitch bend.
  static bool is_setting(const Event& event) {
    return event.kind() >= kControlChange && event.kind() < kExclusive;
  }

  // Parameter numbers and data entry mean something only as a whole sequence.
  static bool is_parameter(uint8_t controller) {
    return controller == 6 || controller == 38 || (controller >= 96 && controller <= 101);
  }

  bool superseded(uint8_t index) {
    const Event& event = slot(index);
    const bool controller = event.kind() == kControlChange;
    const bool parameter = controller && is_parameter(event.bytes[1]);
    uint8_t later_parameters = 0;
    while (++index < queued_) {
      const Event& later = slot(index);
      if (later.bytes[0] != event.bytes[0]) continue;
      if (parameter) {
        if (is_parameter(later.bytes[1]) && ++later_parameters == kKeptParameters) return true;
      } else if (!controller || later.bytes[1] == event.bytes[1]) {
        return true;
      }
    }
    return false;
  }

  Event queue_[kCapacity] = {};
  Event packet_[kPacketEvents] = {};
  HeldNotes held_;
  uint16_t waited_ms_ = 0;
  uint8_t first_ = 0;
  uint8_t queued_ = 0;
  uint8_t packed_ = 0;
  bool releasing_ = false;
  bool in_exclusive_ = false;
};

}  // namespace usb_midi
