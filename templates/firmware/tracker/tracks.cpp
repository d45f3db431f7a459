#include "tracker/tracks.h"

#include "dsp/pitch.h"
#include "tracker/averages.h"

namespace tracker {
namespace {

// 12 log2(n) for the harmonics 2 to 8.
constexpr uint16_t kHarmonicsQ8[] PROGMEM = {3072, 4869, 6144, 7133, 7941, 8624, 9216};
constexpr uint16_t kJumpQ8 = 170;      // 66 cents in one hop is another pitch
constexpr uint8_t kUnpitchedQ8 = 190;  // not worth following

}  // namespace

bool is_harmonic(uint16_t upper_q8, uint16_t lower_q8) {
  const uint16_t interval_q8 = excess(upper_q8, lower_q8);
  for (const uint16_t& entry : kHarmonicsQ8) {
    const uint16_t harmonic_q8 = pgm_read_word(&entry);
    if (interval_q8 < harmonic_q8 + kNearQ8) return interval_q8 > harmonic_q8 - kNearQ8;
  }
  return false;
}

void Tracks::clear() {
  for (Track& track : tracks_) track.salience = track.slow_salience = 0;
  best_ = runner_up_ = nullptr;
}

void Tracks::update(const streaming::Estimate& estimate) {
  for (Track& track : tracks_) {
    track.salience = scale_q8(track.salience, 192);
    track.slow_salience = scale_q8(track.slow_salience, 240);
  }
  best_ = nullptr;
  best_ = extend(estimate.best);
  runner_up_ = extend(estimate.runner_up);
  if (best_)
    best_->slow_salience =
        add_saturating(best_->slow_salience, uint8_t(~best_->aperiodicity_q8) >> 4);
}

// Adds a hop to the track at this pitch, or starts one in place of the weakest.
Track* Tracks::extend(const streaming::Pitch& heard) {
  const uint16_t pitch_q8 = heard.pitch_q8;
  if (!pitch_q8 || heard.aperiodicity_q8 > kUnpitchedQ8) return nullptr;
  Track* found = nullptr;
  Track* weakest = nullptr;
  uint16_t nearest_q8 = kJumpQ8;
  uint8_t least = 255;
  for (Track& track : tracks_) {
    if (&track == best_) continue;
    const uint8_t strength = greater(track.salience, track.slow_salience);
    const uint16_t step_q8 = distance(track.pitch_q8, pitch_q8);
    if (strength && step_q8 < nearest_q8) found = &track, nearest_q8 = step_q8;
    if (strength <= least) weakest = &track, least = strength;
  }
  if (!found) {
    found = weakest;
    *found = {pitch_q8, pitch_q8, pitch_q8, pitch_q8, 0, 0, 0, 0, 0, 0};
    nearest_q8 = 0;
  }

  Track& track = *found;
  const uint8_t age = track.age;
  track.quick_q8 = moving_average_pitch(track.quick_q8, track.pitch_q8, 128);
  track.slow_q8 = moving_average_pitch(track.slow_q8, pitch_q8, age < 4 ? 96 : 32);
  track.mean_q8 = moving_average_pitch(track.mean_q8, pitch_q8,
                                       age < 4    ? 96
                                       : age < 12 ? 36
                                       : age < 28 ? 14
                                                  : 6);
  track.jitter = moving_average(track.jitter, compress(nearest_q8), age < 4 ? 128 : 40);
  if (nearest_note(pitch_q8) != nearest_note(track.pitch_q8) || !track.salience) track.dwell = 0;
  count_up(track.dwell);
  count_up(track.age);
  track.pitch_q8 = pitch_q8;
  track.aperiodicity_q8 = heard.aperiodicity_q8;
  track.salience += uint8_t(~heard.aperiodicity_q8) >> 2;
  return found;
}

uint8_t Tracks::salience_under(const Track& track) const {
  uint8_t slow_salience = 0;
  for (const Track& other : tracks_) {
    if (other.pitch_q8 < track.pitch_q8)
      slow_salience = greater(slow_salience, other.slow_salience);
  }
  return slow_salience;
}

}  // namespace tracker
