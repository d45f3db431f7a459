// Knows which of a take's notes are still owed, and how much it matters that each goes out now.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

// As in pitchgen/training/styles.py.
struct SampleWeights {
  float near_enough, urgency, wrong, stale;
};

struct Note {
  float first_hop;  // from which it may be sent
  float onset_hop, last_hop, pitch;
};

class Oracle {
 public:
  Oracle(const std::vector<Note>& notes, const SampleWeights& weights)
      : notes_(notes), weights_(weights), sent_(notes.size()) {}

  // True if a note starts at this hop.
  bool advance(int hop, uint8_t sounding) {
    hop_ = hop;
    while (from_ < notes_.size() && notes_[from_].last_hop < hop) ++from_;
    const size_t before = to_;
    while (to_ < notes_.size() && notes_[to_].first_hop <= hop) ++to_;
    for (size_t at = from_; at < to_; ++at)
      if (fits(notes_[at], sounding) && hop > notes_[at].first_hop + kRepeatHops) sent_[at] = true;
    return to_ > before;
  }

  // The note that it would be right to send as `key` now, or null.
  const Note* owed(uint8_t key) const {
    const size_t at = answered_by(key);
    return at < to_ && std::abs(notes_[at].pitch - key) < kNearest ? &notes_[at] : nullptr;
  }

  // After a wrong note, the right one is owed again.
  void update(uint8_t key) {
    const size_t at = answered_by(key);
    if (at < to_) {
      sent_[at] = true;
    } else if (to_ && !fits(notes_[to_ - 1], key)) {
      sent_[to_ - 1] = false;
    }
  }

  // What it is worth to send an owed note now, or to keep from sending a wrong one. A note is worth
  // the most just before it would be late.
  float worth(const Note* owed) const {
    if (!owed) return weights_.wrong;
    const float age = hop_ - owed->onset_hop;
    if (age > kStaleHops) return weights_.stale;
    const float press = std::min(std::max(age - kPressHops, 0.f) / (kUrgentHops - kPressHops), 1.f);
    return 1 + weights_.urgency * std::pow(age > kLateHops ? kLatePress : press, 2);
  }

 private:
  static constexpr float kNearest = 0.56;  // semitones: between two keys, either is right
  static constexpr int kRepeatHops = 40;   // after 130 ms a repeat is no longer worth sending
  static constexpr float kPressHops = 12, kUrgentHops = 31, kLateHops = 38;  // 40, 103 and 126 ms
  static constexpr float kLatePress = 0.3, kStaleHops = 50;

  bool fits(const Note& note, uint8_t key) const {
    return std::abs(note.pitch - key) < weights_.near_enough;
  }

  size_t answered_by(uint8_t key) const {
    size_t at = from_;
    while (at < to_ && (sent_[at] || !fits(notes_[at], key) || notes_[at].last_hop < hop_)) ++at;
    return at;
  }

  const std::vector<Note>& notes_;
  const SampleWeights weights_;
  std::vector<bool> sent_;
  size_t from_ = 0, to_ = 0;  // the notes under way
  int hop_ = 0;
};
