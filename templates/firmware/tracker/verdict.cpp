// Whether the network's odds are good enough: what `response` and the `tracker` keys ask, where
// more is asked, and where a pitch is too plain to doubt.

#include "dsp/pitch.h"
#include "tracker/config.h"
#include "tracker/tracker.h"

namespace tracker {
namespace {

constexpr uint8_t kSoftLevels = 24;  // 9 dB under the last notes is still the same playing
constexpr uint8_t kLeastDip = 6;     // 2 dB
constexpr uint8_t kMixedQ8 = 50;
constexpr uint8_t kHumNotes = 36;
constexpr uint8_t kPromptNotes = 40;  // a lower pitch is offered after its attack has passed
constexpr uint8_t kSlowHops = 8;      // in a block of the slowest band
constexpr uint8_t kSlideHops = 40;    // a younger pitch is only finding its note
constexpr uint16_t kLongestWaitQ4 = 64000;
constexpr uint16_t kMissedQ4 = 16 * 16;  // a pitch that was likely for 53 ms was a note
constexpr int16_t kDoubtfulQ4 = -16;

// Whatever the network says, a quarter of a second of this is a note.
constexpr uint8_t kPlainHops = 75, kPlainStanding = 200, kPlainOffKeyQ8 = 80;

// So is any steady pitch that has risen 9 dB out of a rest. Long odds only delay it, by 150 ms.
constexpr uint8_t kFreshRise = 24, kFreshStanding = 176, kDoubtHops = 45;

}  // namespace

bool Tracker::accepts(int16_t odds_q4) {
  const uint8_t note = offered_note();
  const bool repeat = note == held_.note();

  bool starts = is_plain(odds_q4 > kDoubtfulQ4);
  if (odds_q4 > 0) {
    if (kWariestQ4 && !held_.sounding())
      caution_.weigh(lesser<int16_t>(odds_q4, 255), note == likely_note_);
    if (note != likely_note_) {
      if (kWariestQ4) in_run_ = likely_note_ && (in_run_ || likely_q4_ >= kMissedQ4);
      likely_note_ = note, likely_q4_ = last_odds_q4_ = 0;
    }
    if (kMostGainQ4)
      odds_q4 = last_odds_q4_ =
          lesser<int16_t>(odds_q4, add_saturating(last_odds_q4_, kMostGainQ4));
    starts |= has_waited(repeat) && odds_q4 > asked_odds_q4() && !is_premature(note);
  }
  if (repeat && kRepeatDip) {
    const Contour& level = sound_.level();
    const bool risen = !excess<uint8_t>(kRepeatDip - kRepeatDip / 4, level.rise());
    starts = !excess(kRepeatDip, level.dip) && (starts || risen);
  }
  return starts;
}

// A pitch that stays likely will not become any surer, so the odds asked sink as it waits. Those
// that a ringing note would explain do not, and are higher still if nothing new has been played.
uint8_t Tracker::asked_odds_q4() const {
  uint8_t asked_q4 = held_.sounding() ? kLaterOddsQ4 : caution_.first_odds_q4();
  if (kWariestQ4 && in_run_) asked_q4 = lesser(asked_q4, kLaterOddsQ4);
  const uint16_t pitch_q8 = offer_->pitch_q8;
  const bool rough = !excess(kPullOffQ8, offer_->rough_q8);
  if (kRings) {
    const bool returns = held_.displaced(pitch_q8), shared = held_.shares(pitch_q8);
    // Nobody pulls off by an octave.
    const uint8_t more_q4 = returns && shared ? 3 * kRingingQ4 : kRingingQ4;
    // The damper may have made the old string clear again, by taking out the new one.
    if (shared || (returns && (rough || sound_.damped())))
      return add_saturating(asked_q4, sound_.freshens() ? 0 : more_q4);
  }
  if (kFadingHops && rough && may_be_dragged()) return add_saturating(asked_q4, kRingingQ4 / 2);
  if (kOverlapHops && held_.sounding() && held_.covers(pitch_q8) && may_be_overlap(true))
    return asked_q4;
  // Far under the last notes it may be a talker, whose vowels are soon over.
  const uint16_t hops = likely_q4_ >> (excess(sound_.quiet(), kTalkerLevels) ? 6 : 4);
  return asked_q4 - lesser<uint16_t>(hops * kSinkQ6 / 4, scale_q8(asked_q4, kMostSunkQ8));
}

// Any other sound can drag a fading note to the next key.
bool Tracker::may_be_dragged() const {
  const bool fading = held_.sounding() && excess(held_.age(), kFadingHops) && !sound_.stirs();
  return fading && held_.note() >= kPromptNotes && distance(offered_note(), held_.note()) == 1;
}

// Until the old key is let go, the octave above sounds like a repeat, and the fourth above like the
// fifth below.
bool Tracker::may_be_overlap(bool repeat) const {
  if (repeat) return sound_.level().dip < kLeastDip;
  return offered_note() + 7 == held_.note() && offer_->rough_q8 >= kMixedQ8;
}

// However clear a pitch is, it may be on its way to another.
bool Tracker::is_premature(uint8_t note) const {
  if (held_.sounding())
    return kSlidingQ8 && note != held_.note() && offer_->age > kSlideHops && !sound_.attacked() &&
           distance(offer_->pitch_q8, offer_->slow_q8) > kSlidingQ8;
  if (!kSlowNotes) return false;
  // Until a period has passed, the slow bands are still offering the hum that they heard before.
  if (note < kHumNotes && sound_.open_hops() < hops_in_period(note)) return true;
  // The slowest one's first block reads up to half a semitone sharp.
  return note < kSlowNotes && offer_->age <= kSlowHops && offer_->pitch_q8 >> 8 < note;
}

// Counts a likely hop against the waits that the spec asks for.
bool Tracker::has_waited(bool repeat) {
  const bool first = !held_.sounding();
  if (likely_q4_ < kLongestWaitQ4)
    likely_q4_ += first && excess(offer_->rough_q8, kRoughestFirstQ8) ? 1 : 16;
  uint16_t wait = 1;
  if (first) {
    wait = kFirstHops + (product(excess(sound_.quiet(), kSoftLevels), kQuietCaution) >> 4);
  } else if (!repeat) {
    wait = sound_.attacked() ? kAttackHops : kChangeHops;
    if (distance(likely_note_, held_.note()) >= 12) wait += kLeapHops;
  }
  if (kOverlapHops && !first && may_be_overlap(repeat)) wait += kOverlapHops;
  return likely_q4_ >> 4 >= wait;
}

// So that a wrong note is never held to its end, and a steady one is not lost to a doubt.
bool Tracker::is_plain(bool open_to_it) const {
  const Track& offer = *offer_;
  const uint16_t pitch_q8 = offer.pitch_q8;
  const uint16_t hops = kSteadyHops + greater(kFirstHops, kChangeHops);
  const bool loud = !excess(sound_.quiet(), kTalkerLevels);
  if (!held_.sounding() && loud && sound_.level().rise() >= kFreshRise &&
      offer.dwell > hops + (open_to_it ? 0 : kDoubtHops) && offer.standing >= kFreshStanding)
    return true;
  const bool steady = open_to_it && loud && offer.dwell > hops && offer.rough_q8 < kMixedQ8;
  const bool overdue =
      held_.sounding() && offer.dwell >= kPlainHops &&
      distance<uint16_t>(offer.mean_q8, nearest_note(pitch_q8) << 8) < kPlainOffKeyQ8;
  if (offer.standing < kPlainStanding || held_.covers(pitch_q8) || held_.shares(pitch_q8))
    return false;
  // A string's harmonic may be all that is left of it. In a sustained note, that comes on slowly.
  if (held_.has_harmonic(pitch_q8)) return !kRings && overdue && !held_.has_faded_to(pitch_q8);
  return steady || overdue;
}

}  // namespace tracker
