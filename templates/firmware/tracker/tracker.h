// Makes notes of the bands' estimates. Each hop it may offer the network one pitch, and starts a
// note if the odds are good enough. First notes, changes, leaps and repeats all start this way.
#pragma once

#include "dsp/reading.h"
#include "tracker/caution.h"
#include "tracker/habits.h"
#include "tracker/held.h"
#include "tracker/network.h"
#include "tracker/sound.h"

namespace tracker {

// Starts from all zeros. Every count of hops stops at its limit, so none wraps.
class Tracker {
 public:
  // Takes in a hop. True if a pitch is on offer, and `cells` then holds its features.
  bool hear(const streaming::Estimate& estimate, Cells cells);

  // Takes the network's answer to the offer. True if its note starts.
  bool decide(int16_t odds_q4);

  uint8_t offered_note() const;
  const Reading& reading() const { return reading_; }

 private:
  const Track* choose_offer(uint8_t advantage_q8);
  bool is_news(const Track* track) const;
  void describe(uint8_t advantage_q8, Cells cells) const;
  void start_note();
  void keep_to_scale();
  void report_onset(const Track& track, uint8_t note, bool slurred);

  // In verdict.cpp.
  bool accepts(int16_t odds_q4);
  uint8_t asked_odds_q4() const;
  bool may_be_dragged() const;
  bool may_be_overlap(bool repeat) const;
  bool is_premature(uint8_t note) const;
  bool has_waited(bool repeat);
  bool is_plain(bool open_to_it) const;

  Sound sound_;
  Tracks tracks_;
  HeldNote held_;
  Reading reading_;
  const Track* offer_;
  bool rivals_turn_;
  const Track* hopeless_;  // is not offered again for `rest_` hops
  uint8_t rest_;
  uint8_t likely_note_;  // has been likelier than not for `likely_q4_` hops
  uint16_t likely_q4_;
  uint8_t last_odds_q4_;  // its own, as far as they were believed
  bool in_run_;           // a note was missed before it, with no rest between
  Habits habits_;
  Caution caution_;
};

}  // namespace tracker
