// A channel's set-up: its program, and how far a full bend goes. What is sent at power-up often
// reaches no synthesizer, so it is sent again as the player starts after a rest of 3 s, and when a
// USB host arrives. The bend range takes 6 ms a channel, so it is also sent during the rest.
#pragma once

#include "dsp/reading.h"

namespace setup {

// The messages that give the bend range on one channel.
constexpr uint8_t kRangeSteps = 6;

// Sends one. The steps run through the line's channel and then each following part's.
void send_range_step(uint8_t step);

// Takes in every reading, before its note is sent. True if the set-up is due again.
bool is_due(const Reading& reading);

// Has send_ranges() start again.
void repeat_ranges();

// Call last with every reading. Sends no more than has left the wire before the next.
void send_ranges();

}  // namespace setup
