#include "tracker/caution.h"

#include "dsp/fixed.h"
#include "tracker/config.h"

namespace tracker {
namespace {

constexpr uint8_t kEaseQ4 = 3, kSlipQ4 = 24;  // it takes eight clean notes to make up for a slip
constexpr uint8_t kSlipHops = 45;             // a slur within 150 ms may be putting a note right
constexpr uint8_t kNearMissQ4 = 28;           // a note that had better odds was nearly sent

}  // namespace

void Caution::weigh(uint8_t odds_q4, bool same) {
  if (!same) {
    move(excess(peak_q4_, kNearMissQ4));
    peak_q4_ = 0;
  }
  peak_q4_ = greater(peak_q4_, odds_q4);
}

void Caution::start(const HeldNote& held, bool slurred) {
  if (after_rest_ && slurred && held.age() < kSlipHops) move(kSlipQ4);
  after_rest_ = !held.sounding();
  if (after_rest_) move(-kEaseQ4);
  peak_q4_ = 0;
}

uint8_t Caution::first_odds_q4() const { return kFirstOddsQ4 + more_q4_; }

__attribute__((noinline)) void Caution::move(int16_t by_q4) {
  more_q4_ = clamp<int16_t>(more_q4_ + by_q4, -kBoldestQ4, kWariestQ4);
}

}  // namespace tracker
