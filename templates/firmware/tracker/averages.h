// Leaky means, which are all of the tracker's memory, and the scale that features are told on.
#pragma once

#include "dsp/fixed.h"

namespace tracker {

// Moves `rate_q8` of the way to `target`. Steps round up, so it gets there. A hop is 3.3 ms, so a
// rate of 32 remembers about 27 ms.
inline uint8_t moving_average(uint8_t value, uint8_t target, uint8_t rate_q8) {
  const uint8_t step = (product(distance(value, target), rate_q8) + 255) >> 8;
  return target > value ? value + step : value - step;
}

// The same for a pitch, which is dragged along if it falls over a semitone behind.
inline uint16_t moving_average_pitch(uint16_t value_q8, uint16_t target_q8, uint8_t rate_q8) {
  const uint8_t gap_q8 = lesser<uint16_t>(distance(value_q8, target_q8), 255);
  const uint8_t left_q8 = scale_q8(gap_q8, -rate_q8);
  return target_q8 > value_q8 ? target_q8 - left_q8 : target_q8 + left_q8;
}

// Nearly a logarithm, in three straight pieces: 16 gives 96, 80 gives 192, and 332 or more 255.
__attribute__((noinline)) inline uint8_t compress(uint16_t value) {
  if (value >= 80) return lesser<uint16_t>(172 + (value >> 2), 255);
  const uint8_t low = value;
  return low < 16 ? 6 * low : 72 + low + (low >> 1);
}

// compress() of how far `a` is over `b`.
__attribute__((noinline)) inline uint8_t over(uint16_t a, uint16_t b) {
  return a > b ? compress(a - b) : 0;
}

inline void count_up(uint8_t& hops) { hops = add_saturating(hops, 1); }

}  // namespace tracker
