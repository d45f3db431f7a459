// How far this player's attacks can be trusted. One who starts each note cleanly is answered
// sooner, and one who scratches or scoops is waited for.
#pragma once

#include "tracker/held.h"

namespace tracker {

class Caution {
 public:
  // Takes in the odds of a likely note after a rest. `same` if it was the last likely one too.
  void weigh(uint8_t odds_q4, bool same);

  // A note is about to take over from `held`.
  void start(const HeldNote& held, bool slurred);

  // The log odds to ask of a note after a rest.
  uint8_t first_odds_q4() const;

 private:
  void move(int16_t by_q4);

  int8_t more_q4_;   // than kFirstOddsQ4
  uint8_t peak_q4_;  // the best odds that the likely note has had
  bool after_rest_;  // the held note followed one
};

}  // namespace tracker
