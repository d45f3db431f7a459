#include "tracker/tracker.h"

#include "dsp/scale.h"
#include "tracker/config.h"

namespace tracker {
namespace {

constexpr uint8_t kRoughestOfferQ8 = 160, kClearQ8 = 16;
constexpr uint8_t kSteadyQ8 = 10;         // 4 cents in a hop
constexpr uint8_t kLeastRepeatHops = 14;  // no repeat or trill is quicker than 47 ms
constexpr uint8_t kNarrowLeadQ8 = 100;
constexpr uint8_t kSettledHops = 60;  // a cycle of the slowest vibrato

// The network takes a sixth of a hop. So once it is in debt, it weighs only the best pitch while
// that is new or likely, and anything else in two hops of three. Odds under 1 in 20 cost double.
constexpr uint8_t kOfferCost = 3, kHopPays = 2, kMostDebt = 10, kNewHops = 8;
constexpr int16_t kHopelessQ4 = -48;

}  // namespace

bool Tracker::hear(streaming::Estimate& estimate, Cells cells) {
  if (kFollowTuning && may_be_next(estimate.best)) tuning_.question(estimate.best.pitch_q8);
  const int8_t tuning_q8 = tuning_.offset_q8();
  if (estimate.best.pitch_q8) estimate.best.pitch_q8 -= tuning_q8;
  if (estimate.rival.pitch_q8) estimate.rival.pitch_q8 -= tuning_q8;
  const bool open = sound_.hear(estimate, held_.note(), held_.sounding());
  uint8_t flags = estimate.clipped ? Reading::kClipped : 0;
  streaming::Pitch heard = estimate.best;
  if (open) {
    tracks_.hear(estimate);
    sound_.hear_pitch(tracks_.best());
    held_.hear(tracks_, estimate.advantage_q8);
    if (kFollowTuning && held_.is_settling(tracks_.best()))
      tuning_.learn(clamp<int16_t>(heard.pitch_q8 - (held_.note() << 8), -127, 127));
    if (held_.covers(estimate.rival.pitch_q8) && held_.sounding()) heard = estimate.rival;
    // What the damper leaves of a note wavers, and that is no glide.
    const bool residue = estimate.damped && held_.covers(heard.pitch_q8);
    if (held_.glided_to(tracks_.best()) && !sound_.attacked() && !residue)
      flags |= Reading::kGliding;
    if (heard.pitch_q8 && !in_range(nearest_note(heard.pitch_q8))) flags |= Reading::kOutOfRange;
  } else {
    tracks_.clear();
    held_.hear_silence();
    likely_note_ = 0;
    flags |= Reading::kGated;
  }
  if (heard.pitch_q8) heard.pitch_q8 += tuning_q8;
  const uint8_t clarity_q8 = ~heard.aperiodicity_q8, note = held_.sounding() ? reading_.note : 0;
  reading_ = {heard.pitch_q8, clarity_q8, sound_.level().now, note, flags, 0, tuning_.found_q8()};
  hear_steadiness();
  if (!kChromatic) keep_to_scale();

  debt_ = excess(debt_, kHopPays);
  offer_ = choose_offer(estimate.advantage_q8);
  if (offer_) describe(estimate.advantage_q8, cells);
  return offer_;
}

// A slur passes through every tuning, so within a phrase only a clear, steady pitch counts.
bool Tracker::may_be_next(const streaming::Pitch& pitch) const {
  if (!held_.sounding()) return pitch.pitch_q8;
  return pitch.aperiodicity_q8 < kClearQ8 &&
         distance(pitch.pitch_q8, reading_.pitch_q8) < kSteadyQ8 &&
         !held_.covers(pitch.pitch_q8 - tuning_.offset_q8());
}

// The best pitch, or else its rival.
const Track* Tracker::choose_offer(uint8_t advantage_q8) const {
  const Track *best = tracks_.best(), *rival = tracks_.rival();
  if (is_news(best)) return best;
  if (!is_news(rival)) return nullptr;
  // A note that keeps its lead has not been left for one of its harmonics.
  const bool keeps_lead = best && held_.covers(best->pitch_q8) && held_.keeps_lead(advantage_q8) &&
                          (advantage_q8 > kNarrowLeadQ8 || !sound_.stirs());
  return keeps_lead ? nullptr : rival;
}

bool Tracker::is_news(const Track* track) const {
  if (!track || track->rough_q8 > kRoughestOfferQ8) return false;
  const uint8_t note = nearest_note(track->pitch_q8);
  const bool urgent = track == tracks_.best() && (track->age <= kNewHops || note == likely_note_);
  if (debt_ >= kMostDebt && !urgent) return false;
  if (!held_.covers(track->pitch_q8)) return in_range(note);
  return held_.age() > kLeastRepeatHops && (sound_.stirs() || !held_.sounding());
}

uint8_t Tracker::offered_note() const {
  return held_.covers(offer_->pitch_q8) ? held_.note() : nearest_note(offer_->pitch_q8);
}

void Tracker::describe(uint8_t advantage_q8, Cells cells) const {
  const Track& offer = *offer_;
  const uint8_t note = offered_note();
  const uint16_t key_q8 = note << 8;
  const auto off_key = [](uint16_t a, uint16_t b) { return lesser<uint16_t>(excess(a, b), 255); };
  cells[kRough] = compress(offer.rough_q8);
  cells[kLead] = compress(advantage_q8);
  cells[kRival] = offer_ == tracks_.best() ? 0 : 128;
  cells[kHeight] = 2 * note;
  cells[kRoomBelow] = 8 * lesser<uint8_t>(note - dsp::kLowestNote, 31);
  cells[kSharp] = off_key(offer.pitch_q8, key_q8);
  cells[kFlat] = off_key(key_q8, offer.pitch_q8);
  cells[kMeanSharp] = off_key(offer.mean_q8, key_q8);
  cells[kMeanFlat] = off_key(key_q8, offer.mean_q8);
  cells[kRisen] = over(offer.pitch_q8, offer.slow_q8);
  cells[kFallen] = over(offer.slow_q8, offer.pitch_q8);
  cells[kClimbing] = over(offer.pitch_q8, offer.quick_q8);
  cells[kSinking] = over(offer.quick_q8, offer.pitch_q8);
  cells[kJitter] = offer.jitter;
  cells[kAge] = compress(2 * offer.age);
  cells[kDwell] = compress(2 * offer.dwell);
  cells[kSupport] = offer.support;
  cells[kStanding] = offer.standing;
  cells[kUndertone] = tracks_.standing_under(offer);
  const Track* other = offer_ == tracks_.best() ? tracks_.rival() : tracks_.best();
  cells[kPaired] =
      other && is_harmonic(tracks_.rival()->pitch_q8, tracks_.best()->pitch_q8) ? 128 : 0;
  cells[kOtherClear] = other ? 255 - compress(other->rough_q8) : 0;
  sound_.describe(cells);
  held_.describe(offer, cells);
}

bool Tracker::decide(int16_t odds_q4) {
  reading_.confidence = clamp<int16_t>(128 + odds_q4, 1, 255);
  if (debt_ < kMostDebt) debt_ += odds_q4 < kHopelessQ4 ? 2 * kOfferCost : kOfferCost;
  const bool starts = accepts(odds_q4);
  if (starts) start_note();
  return starts;
}

// The network hears every key. With a scale, a slur may lead to the note that is already on.
void Tracker::start_note() {
  const uint8_t key = offered_note();
  const bool slurred = held_.sounding() && key != held_.note() && !sound_.attacked();
  if (!slurred || offer_ != tracks_.best()) reading_.flags &= ~Reading::kGliding;
  held_.start(*offer_, key, sound_.level().rise());
  sound_.restart();
  likely_note_ = steady_hops_ = 0;
  const uint8_t note = kChromatic ? key : nearest_allowed_note(offer_->pitch_q8);
  if (kChromatic || !slurred || note != reading_.note) report_onset(*offer_, note, slurred);
}

// Within a key that the scale lacks, the pitch may settle nearer to the scale's other note.
void Tracker::keep_to_scale() {
  const Track* best = tracks_.best();
  if (steady_hops_ < kSettledHops || !reading_.note || !held_.covers(best->pitch_q8)) return;
  const uint8_t note = nearest_allowed_note(best->pitch_q8);
  if (note != reading_.note && !within_reach(best->mean_q8, reading_.note))
    report_onset(*best, note, true);
}

void Tracker::report_onset(const Track& track, uint8_t note, bool slurred) {
  reading_.pitch_q8 = track.pitch_q8 + tuning_.offset_q8();
  reading_.clarity_q8 = ~track.rough_q8;
  reading_.note = note;
  reading_.flags &= ~Reading::kOutOfRange;
  reading_.flags |= Reading::kOnset | (slurred ? Reading::kSlurred : 0);
}

}  // namespace tracker
