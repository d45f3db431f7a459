// The last note that was sent, and how it has fared since.
#pragma once

#include "tracker/tracks.h"

namespace tracker {

// It outlasts its note-off, so that a sound that wavers at the gate is one note.
class HeldNote {
 public:
  void start(const Track& track, uint8_t note, uint8_t rise);

  // Takes in a hop with the gate open. `margin_q8` is the best track's.
  void update(const Tracks& tracks, uint8_t margin_q8);
  void update_in_silence();

  // True for this note, give or take its tuning.
  bool covers(uint16_t pitch_q8) const;

  // Also for a period that it shares with the note before, which may ring on, and for a harmonic
  // that may be all that is left of it.
  bool explains(uint16_t pitch_q8) const;

  // True if the pitch has glided from this note to where `track` has it, with no step. Only bends
  // ask.
  bool glided_to(const Track* track) const;

  void write_features(const Track& candidate, uint8_t* features) const;

  uint8_t note() const { return note_; }  // 0 for none
  bool sounding() const { return sounding_; }
  uint8_t age() const { return age_; }
  bool keeps_margin(uint8_t margin_q8) const {
    return margin_q8 + 8 > usual_margin_q8_ - usual_margin_q8_ / 8;
  }

  // True while a clear `track` is on this note, from 27 to 210 ms into it.
  bool is_settling(const Track* track) const;

 private:
  void update_slide(const Track* best, bool is_best);
  void update_centre(const Track& track, uint8_t margin_q8);

  const Track* track_;  // on which it was last heard, while that lasts
  uint8_t
      largest_step_q8_;  // the most that the track has moved in two hops, on its way from the note
  uint8_t note_;
  uint8_t before_;
  bool sounding_;
  uint8_t age_;       // in hops
  uint8_t unheard_;   // hops since it was last heard
  uint8_t released_;  // fades from its note-off
  uint8_t salience_;
  uint8_t usual_margin_q8_;
  uint8_t rise_;          // of the level, when it began
  uint16_t centre_q8_;    // where the player is really playing it
  uint16_t vibrato_q13_;  // the mean distance from that
};

}  // namespace tracker
