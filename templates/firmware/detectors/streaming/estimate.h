// What the bands make of one hop of samples.
#pragma once

#include <stdint.h>

namespace streaming {

struct Pitch {
  uint16_t pitch_q8;        // 0 for none
  uint8_t aperiodicity_q8;  // 0 repeats exactly, 255 not at all
};

struct Estimate {
  Pitch best;
  Pitch runner_up;     // the higher pitch that explains the sound next best
  uint8_t margin_q8;   // how much more of the sound `best` explains
  uint8_t level;       // of a sine with this hop's peak
  uint8_t hfc;         // of its treble
  uint8_t cancelling;  // hops for which the last steady pitch will still be taken out
  bool clipped;
};

}  // namespace streaming
