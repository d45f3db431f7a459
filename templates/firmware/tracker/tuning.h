// How sharp or flat of `a4` the player is. The tracker hears every pitch less this much.
#pragma once

#include "dsp/fixed.h"

namespace tracker {

class Tuning {
 public:
  // Takes in a hop that lay `off_q8` from its key. A note's 56 go a fifth of the way.
  void learn(int8_t off_q8) {
    mean_q15_ += (off_q8 + offset_q8() - (mean_q15_ >> 7) + 1) >> 1;
    // Whoever is 60 cents flat is really 40 sharp of the keys below.
    if (mean_q15_ > kFurthestQ15 || mean_q15_ < -kFurthestQ15) mean_q15_ ^= INT16_MIN;
    if (distance<int16_t>(off_q8 + offset_q8(), found_q8()) < kAgreesQ8) doubted_ = false;
  }

  // Takes in a pitch that may become a note. One that is in tune with `a4`, and less so with the
  // tuning, may be another player's. The tuning is then set aside until a note agrees with it.
  void question(uint16_t pitch_q8) {
    const int8_t off_q8 = pitch_q8;
    const uint8_t from_a4_q8 = distance<int16_t>(off_q8, 0);
    // With hysteresis, or a pitch at the limit would jump between the two tunings.
    const uint8_t most_q8 = doubted_ ? kInTuneQ8 + 2 : kInTuneQ8;
    doubted_ = from_a4_q8 <= most_q8 && distance<int16_t>(off_q8, found_q8()) > from_a4_q8;
  }

  int8_t found_q8() const { return clamp<int16_t>(mean_q15_ >> 7, -kMostQ8, kMostQ8); }

  // One stray note, or the scatter of a player who is in tune, moves no key.
  int8_t offset_q8() const {
    return !doubted_ && uint8_t(found_q8() + kLeastQ8) > 2 * kLeastQ8 ? found_q8() : 0;
  }

 private:
  static constexpr int16_t kLeastQ8 = 26, kMostQ8 = 115, kFurthestQ15 = 19660;  // 10, 45, 60 cents
  static constexpr uint8_t kInTuneQ8 = 100, kAgreesQ8 = 64;                     // 39 and 25 cents

  int16_t mean_q15_;
  bool doubted_;
};

}  // namespace tracker
