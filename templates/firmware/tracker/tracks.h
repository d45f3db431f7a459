// The few pitches that the bands have found lately, each with its past.
#pragma once

#include "detectors/streaming/estimate.h"

namespace tracker {

constexpr uint16_t kNearQ8 = 110;  // 43 cents

// True for the second to the eighth harmonic.
bool is_harmonic(uint16_t upper_q8, uint16_t lower_q8);

struct Track {
  uint16_t pitch_q8;
  uint16_t quick_q8;        // trails the pitch by 2 hops
  uint16_t slow_q8;         // by 8
  uint16_t mean_q8;         // by 32, or since the track began
  uint8_t aperiodicity_q8;  // this hop's aperiodicity
  uint8_t jitter;
  uint8_t age;            // in hops
  uint8_t dwell;          // hops on its key
  uint8_t salience;       // clarity of late; 0 for a track that is not in use
  uint8_t slow_salience;  // the same over longer, while it was the best
};

class Tracks {
 public:
  void update(const streaming::Estimate& estimate);
  void clear();

  // This hop's, or null.
  const Track* best() const { return best_; }
  const Track* runner_up() const { return runner_up_; }

  // The highest among the tracks of lower pitch.
  uint8_t salience_under(const Track& track) const;

 private:
  Track* extend(const streaming::Pitch& heard);

  Track tracks_[4];
  Track* best_;
  Track* runner_up_;
};

}  // namespace tracker
