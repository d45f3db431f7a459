#include "tracker/held.h"

#include "detectors/streaming/config.h"
#include "dsp/pitch.h"
#include "tracker/averages.h"
#include "tracker/config.h"
#include "tracker/features.h"

namespace tracker {
namespace {

constexpr uint8_t kClearQ8 = 64;
constexpr uint8_t kLostHops = 54;         // 180 ms of other sound ends a note
constexpr uint8_t kMostOffCentreQ8 = 32;  // or a slow slide would never leave the note
constexpr uint8_t kOldHops = 60, kLowNote = 57;
constexpr uint8_t kFadedMarginQ8 = 52;

uint8_t flag(bool set) { return set ? 128 : 0; }

}  // namespace

void HeldNote::start(const Track& track, uint8_t note, uint8_t rise) {
  rise_ = rise;
  track_ = &track;
  largest_step_q8_ = 0;
  if (note != note_) before_ = sounding_ ? note_ : 0;
  note_ = note;
  centre_q8_ = track.pitch_q8 / 2 + (uint16_t{note_} << 7);
  salience_ = track.slow_salience;
  sounding_ = true;
  released_ = 255;
  age_ = unheard_ = 0;
}

void HeldNote::update_in_silence() {
  sounding_ = false;
  track_ = nullptr;
  salience_ = 0;
  count_up(age_);
  released_ = excess<uint8_t>(released_, 3);
  if (!released_) note_ = 0;  // after 280 ms the next note is a first one
}

void HeldNote::update(const Tracks& tracks, uint8_t margin_q8) {
  const Track *best = tracks.best(), *runner_up = tracks.runner_up();
  const bool is_best = best && covers(best->pitch_q8);
  count_up(age_);
  count_up(unheard_);
  salience_ = moving_average(salience_, is_best ? 255 : 0, 32);
  if (is_best) update_centre(*best, margin_q8);
  if (streaming::kBending) update_slide(best, is_best);
  // It may be heard under a period that it shares, or by a harmonic once its fundamental has faded.
  if (is_best || glided_to(best) || (runner_up && covers(runner_up->pitch_q8)) ||
      (best && is_harmonic(best->pitch_q8, centre_q8_)))
    unheard_ = 0;
  if (unheard_ > kLostHops) sounding_ = false;
  if (!sounding_) released_ = excess<uint8_t>(released_, 1);
}

void HeldNote::update_slide(const Track* best, bool is_best) {
  if (is_best) track_ = best;
  if (track_ && (!track_->salience || track_->age == 1)) track_ = nullptr;
  if (!best || best != track_) return;
  if (distance(best->pitch_q8, centre_q8_) < kNearQ8)
    largest_step_q8_ = scale_q8(largest_step_q8_, 224);
  const uint8_t step_q8 = lesser<uint16_t>(distance(best->pitch_q8, best->quick_q8), 255);
  largest_step_q8_ = greater(largest_step_q8_, step_q8);
}

// A step covers a quarter of its way in two hops, and a slide of 50 ms or more does not. More is
// asked of a low note, because the slow bands smooth its steps.
bool HeldNote::glided_to(const Track* track) const {
  if (!streaming::kBending || !track || track != track_) return false;
  const uint16_t way_q8 = distance(track->pitch_q8, centre_q8_);
  if (largest_step_q8_ >= greater<uint16_t>(way_q8, 256) / 4 + 8) return false;
  return note_ >= kLowNote || largest_step_q8_ < way_q8 / 8 + 16;
}

void HeldNote::update_centre(const Track& track, uint8_t margin_q8) {
  usual_margin_q8_ = moving_average(usual_margin_q8_, margin_q8, age_ < 4 ? 128 : 12);
  if (track.aperiodicity_q8 >= kClearQ8) return;

  const uint16_t key_q8 = uint16_t{note_} << 8;
  centre_q8_ = clamp<uint16_t>(track.mean_q8, key_q8 - kMostOffCentreQ8, key_q8 + kMostOffCentreQ8);
  vibrato_q13_ +=
      lesser<uint16_t>(distance(track.pitch_q8, track.mean_q8), 255) / 2 - (vibrato_q13_ >> 6);
}

bool HeldNote::is_settling(const Track* track) const {
  return age_ >= 8 && age_ < 64 && track && track->aperiodicity_q8 < kClearQ8 &&
         covers(track->pitch_q8);
}

bool HeldNote::covers(uint16_t pitch_q8) const {
  if (!note_) return false;
  return nearest_note(pitch_q8) == note_ || (sounding_ && distance(pitch_q8, centre_q8_) < kHoldQ8);
}

bool HeldNote::explains(uint16_t pitch_q8) const {
  const bool faded = kRings || (age_ > kOldHops && usual_margin_q8_ < kFadedMarginQ8);
  return (sounding_ && (covers(pitch_q8) || (faded && is_harmonic(pitch_q8, centre_q8_)))) ||
         (before_ && is_harmonic(centre_q8_, pitch_q8));
}

void HeldNote::write_features(const Track& candidate, uint8_t* features) const {
  for (uint8_t at = kSounding; at < kFeatureCount; ++at) features[at] = 0;
  features[kVibrato] = compress(vibrato_q13_ >> 5);
  if (!note_) return;
  const uint16_t pitch_q8 = candidate.pitch_q8, interval_q8 = distance(pitch_q8, centre_q8_);
  const bool same = covers(pitch_q8);
  features[kSounding] = flag(sounding_);
  features[kReleased] = sounding_ ? 0 : released_;
  features[kYouth] = 235 - compress(age_);
  features[kSame] = flag(same);
  features[kReturn] = flag(nearest_note(pitch_q8) == before_);
  features[kNear] = same ? 0 : excess<uint16_t>(255, interval_q8 >> 2);
  features[kHarmonic] = flag(is_harmonic(pitch_q8, centre_q8_));
  features[kOctave] = flag(distance(interval_q8, kOctaveQ8) < kNearQ8);
  features[kShared] = is_harmonic(centre_q8_, pitch_q8) ? (before_ ? 200 : 100) : 0;
  features[kBelow] = same ? 0 : compress(excess(centre_q8_, pitch_q8) >> 6);
  features[kHeldSalience] = salience_;
  features[kHeldMargin] = compress(usual_margin_q8_);
  features[kHeldAttack] = compress(2 * rise_);
}

}  // namespace tracker
