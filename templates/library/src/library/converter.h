// Shares the ADC between the microphone and the sketch.
#pragma once

#include <stdint.h>

namespace converter {

// Returns it as analogReference() names it.
uint8_t choose_reference();

void start();

// Leaves the ADC as Arduino's analogRead() expects it.
void stop();

struct Loan {
  uint16_t code;
  bool in_doubt;  // a long interrupt came between, so it may be the wrong channel's
};

// Gives one conversion to this channel, and the microphone the mean of that sample's neighbours.
// Takes about four samples' time, with other interrupts on.
Loan borrow(uint8_t channel);

}  // namespace converter
