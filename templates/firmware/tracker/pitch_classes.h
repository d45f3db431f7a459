// How much each of the twelve notes has lately been used. A song keeps to a few of them, so a pitch
// between two keys is more likely to be the one that has been heard.
#pragma once

#include "dsp/pitch.h"

namespace tracker {

class PitchClassHistogram {
 public:
  // A note is half forgotten eleven notes later.
  void add(uint8_t note) {
    for (uint8_t& count : counts_) count = scale_q8(count, 240);
    uint8_t& count = counts_[class_of(note)];
    count = add_saturating(count, 96);
  }

  // Moves a pitch towards the more used of its two keys: by `most_q8` half way, and not at a key.
  uint16_t pulled(uint16_t pitch_q8, uint8_t most_q8) const {
    const uint8_t key = pitch_q8 >> 8, fraction_q8 = pitch_q8;
    const uint8_t lower = use_of(key), upper = use_of(key + 1);
    const uint8_t between_q8 = 2 * (fraction_q8 < 128 ? fraction_q8 : 255 - fraction_q8);
    const uint8_t pull_q8 = scale_q8(scale_q8(distance(lower, upper), between_q8), most_q8);
    return upper > lower ? pitch_q8 + pull_q8 : pitch_q8 - pull_q8;
  }

  // From -`most` to `most`, as a note is used less or more than its neighbours.
  int8_t preference(uint8_t note, uint8_t most) const {
    const uint8_t beside = mean_down(use_of(note - 1), use_of(note + 1));
    return scale_q8(use_of(note), most) - scale_q8(beside, most);
  }

 private:
  // note % 12, in 7 cycles where a division takes 80. Exact up to 130.
  static uint8_t class_of(uint8_t note) { return note - 12 * (product(note, 43) >> 9); }

  uint8_t use_of(uint8_t note) const {
    const uint8_t count = counts_[class_of(note & 127)];
    return add_saturating(count, count);
  }

  uint8_t counts_[12];
};

}  // namespace tracker
