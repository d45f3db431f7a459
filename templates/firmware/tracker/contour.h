// The shape of a level over time. A new attack is a dip and then a rise.
#pragma once

#include "tracker/averages.h"

namespace tracker {

// Hops that are sure to hold a whole period of this note.
inline uint8_t hops_in_period(uint8_t note) {
  return note >= 63 ? 2 : note >= 51 ? 3 : note >= 44 ? 4 : note >= 39 ? 5 : note >= 33 ? 7 : 12;
}

// The last hops' levels, to take out the ripple that a hop shorter than a period sees.
class Envelope {
 public:
  void add(uint8_t level) {
    newest_ = (newest_ + 1) & kMask;
    levels_[newest_] = level;
  }

  // The highest level of the last `hops`.
  uint8_t over(uint8_t hops) const {
    uint8_t level = 0;
    for (uint8_t at = newest_; hops; --hops, --at) level = greater(level, levels_[at & kMask]);
    return level;
  }

 private:
  static constexpr uint8_t kMask = 15;

  uint8_t levels_[kMask + 1];
  uint8_t newest_;
};

// Levels are a Reading's: a step is 0.376 dB.
struct Contour {
  // `tick` is true at every fourth hop, and paces what moves slowly.
  void add(uint8_t level, bool tick) {
    lately = moving_average(lately, now, 80);
    now = level;
    peak = greater<uint8_t>(level, excess<uint8_t>(peak, tick));  // so that a decay is no dip
    valley = add_saturating(valley, tick);                        // and a swell no rise
    count_up(since);
    if (level > valley) return;
    valley = level;
    dip = peak - level;
    since = 0;
  }

  // Measures from here: a note has just started.
  void restart() {
    peak = valley = now;
    dip = 0;
  }

  uint8_t jump() const { return excess(now, lately); }
  uint8_t rise() const { return now - valley; }

  uint8_t now;
  uint8_t lately;  // over 10 ms
  uint8_t peak;
  uint8_t valley;
  uint8_t dip;    // how far the valley was under the peak
  uint8_t since;  // hops since then
};

}  // namespace tracker
