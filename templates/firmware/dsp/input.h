// From 10-bit ADC codes on any bias to the 8-bit samples that detectors work on.
#pragma once

#include <stdint.h>

namespace input {

// Samples are offset binary: this is silence, and one step is 6.4 mV.
constexpr uint8_t kZero = 128;

// The steps in 256 codes, which follows from the ADC's reference. It starts as 128, for 3.3 V.
void set_gain(uint8_t gain_q8);

// Takes `count` samples, which must be waiting. The ring's size must be a multiple of `count`, and
// `count` the same multiple of 4 every time, so that a block never wraps. True if the ADC touched a
// rail.
bool take(uint8_t* out, uint8_t count);

// The sum of squares about kZero of `count` samples.
uint32_t energy(const uint8_t* block, uint8_t count);

// How far from kZero the samples of the last take() would have gone, had they not saturated.
uint8_t peak();

}  // namespace input
