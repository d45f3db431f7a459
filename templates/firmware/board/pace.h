// Levels the load. The screen draws only while the chip has had its share of sleep, so that a burst
// of drawing and a hard passage do not fall together.
#pragma once

#include "board/config.h"
#include "dsp/fixed.h"

// Time is counted in samples. `waiting` is how many of this hop's have come.
class Pace {
 public:
  bool may_draw(uint8_t waiting) const { return !kShare || waiting < kHop - kShare + spare_; }

  // The rest of this hop is slept, if there is any.
  void rest(uint8_t waiting) {
    if (kShare) spare_ = clamp<int16_t>(spare_ + excess(kHop, waiting) - kShare, -kMost, kMost);
  }

 private:
  // Well over a tenth, because the ADC's interrupt takes its part of any sleep.
  static constexpr uint8_t kHop = board::kPacedHop, kShare = kHop * 5 / 32;
  static constexpr int8_t kMost = 3 * kShare;

  int8_t spare_ = 0;  // slept beyond its share
};
