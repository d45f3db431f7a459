#include "tracker/habits.h"

#include <string.h>

namespace tracker {
namespace {

constexpr uint8_t kSettledHops = 30;  // 100 ms into a note
constexpr uint8_t kFirstLeap = 128;   // as for six semitones

}  // namespace

void Habits::start(const Track& track, uint8_t note, const HeldNote& held, const Sound& sound) {
  const uint8_t joined = held.sounding() ? 255 : 0;
  learn(kLegato, joined);
  learn(kDetached, ~joined);
  learn(kUsualLeap, leap_to(note));
  if (joined) {
    learn(kUsualDip, compress(2 * sound.level().dip));
  } else {
    learn(kUsualSearch, compress(4 * excess(sound.open_hops(), track.dwell)));
  }
  last_note_ = note;
}

void Habits::hear(const Track* best, const HeldNote& held) {
  if (held.age() != kSettledHops || !best || !held.covers(best->pitch_q8)) return;
  learn(kUsualAim, ~compress(2 * distance(best->pitch_q8, held.tuned_q8(held.note()))));
  learn(kUsualClarity, ~compress(best->rough_q8));
}

void Habits::describe(uint8_t note, uint8_t* features) const {
  memcpy(features + kLegato, means_, sizeof means_);
  features[kLeap] = leap_to(note);
}

__attribute__((noinline)) void Habits::learn(Feature habit, uint8_t value) {
  uint8_t& mean = means_[habit - kLegato];
  mean = follow(mean, value, 64);
}

__attribute__((noinline)) uint8_t Habits::leap_to(uint8_t note) const {
  return last_note_ ? compress(6 * distance(last_note_, note)) : kFirstLeap;
}

}  // namespace tracker
