// The USB-MIDI port: events in, packets to the host out.
#pragma once

#include "usb/midi/event.h"

namespace usb_midi {

void send(const Event& event);

// Whether serve() has anything to do.
bool busy();

// Needs the endpoint configured. True if a packet went.
bool serve();

void tick();

// Each of these ends the notes that the host holds.
void interrupt();  // the host was away, or events went missing
void restart();    // the endpoint was reset, along with any packet in its bank

// True once after either of those, or when a packet is fetched that had waited long.
bool take_arrival();

}  // namespace usb_midi
