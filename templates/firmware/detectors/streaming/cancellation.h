// Takes the last note out of the sound while the next begins, after de Cheveigné: whatever repeats
// every T samples cancels in x[t] - x[t - T]. A string, or a room, may ring long after its note.
#pragma once

#include "detectors/streaming/config.h"
#include "detectors/streaming/troughs.h"
#include "dsp/fixed.h"

namespace streaming {

// The period that has lately been heard, and how well it has kept.
class SteadyPeriod {
 public:
  void update(const Trough& best);
  void forget() { hops_ = 0; }
  void resume(uint16_t period_q8);

  // True if it has settled, and `best` is a step away or more aperiodic. A glide is neither.
  bool gives_way_to(const Trough& best) const;

  uint16_t period_q8() const { return period_q8_; }
  uint8_t aperiodicity_q8() const { return aperiodicity_q8_; }

 private:
  uint16_t period_q8_;
  uint8_t aperiodicity_q8_;
  uint8_t hops_;
};

// It starts at the first hint of a new note, and lets go if too little is left to be one.
class CancellationFilter {
 public:
  // For each hop of kCancelledBand.
  void filter(uint8_t* samples);

  // Takes in a hop. `best` is in samples of kCancelledBand, `power` is what the bands hear now, and
  // `whole_power` what they have heard of late.
  void update(const Trough& best, uint8_t hfc, uint16_t power, uint16_t whole_power);

  uint8_t hops_left() const { return excess(busy_, kRestHops); }

 private:
  static constexpr uint8_t kMask = kCancellationSize - 1;
  static constexpr uint8_t kRestHops = 6;  // in which the bands forget the filtered sound

  bool detects_attack(uint8_t hfc);

  SteadyPeriod steady_;
  uint8_t busy_;            // hops of damping, and then of rest
  uint8_t alone_;           // hops with no new note in the residue
  uint8_t own_residue_q8_;  // the share of its power that the old note may leave by itself
  uint8_t usual_hfc_;
  uint8_t struck_;  // hops for which an attack still counts
  uint16_t period_q8_;
  uint16_t old_power_;
  uint8_t newest_;
  uint8_t past_[kCancellationSize];
};

}  // namespace streaming
