#include "detectors/streaming/cancellation.h"

#include <string.h>

namespace streaming {
namespace {

constexpr uint8_t kFresh = kHop >> kCancelledBand;

constexpr uint8_t kSettledHops = 16, kSurestHops = 24;
constexpr uint8_t kClearQ8 = 100;
constexpr uint8_t kRippleQ8 = 32;  // a short block beats with a long period, and reads up to this

// A pitch heard through the filter is some cents off, so where bends are sent it starts later and
// ends sooner.
constexpr uint8_t kAperiodicityRiseQ8 = kBending ? 16 : 4;

// In 186 ms a living room falls by 20 dB. A string is soon at its loudest, and needs less.
constexpr uint8_t kCancelledHops = kBending ? 32 : kEmphasis ? 40 : 56;
constexpr uint8_t kFadingHops = 16;               // an abrupt end would sound like an attack
constexpr uint8_t kAloneHops = 4, kAloneQ8 = 12;  // 13 dB down
constexpr uint8_t kStruckHops = 10;
constexpr uint8_t kMutedLevels = 16, kMutingHops = 6;  // 6 dB, in 20 ms

// What is taken away in each step of the fade. A string keeps a quarter, since it may only have
// been plucked again.
constexpr uint8_t kStepQ8 = kEmphasis ? 192 / kFadingHops : 240 / kFadingHops;

}  // namespace

// A room's echoes upset a hop here and there, so one that disagrees only takes back two.
void SteadyPeriod::update(const Trough& best) {
  const bool same = distance(best.lag_q8, period_q8_) < 6 * (period_q8_ >> 8);  // 40 cents
  if (same && best.aperiodicity_q8 < kClearQ8) {
    if (hops_ < kSurestHops) ++hops_;
    period_q8_ = approach(period_q8_, best.lag_q8, hops_ < 6 ? 2 : 3);
    aperiodicity_q8_ = mean_down(aperiodicity_q8_, mean_up(aperiodicity_q8_, best.aperiodicity_q8));
  } else if (!(hops_ = excess<uint8_t>(hops_, 2))) {
    period_q8_ = best.lag_q8;
    aperiodicity_q8_ = best.aperiodicity_q8;
  }
}

void SteadyPeriod::resume(uint16_t period_q8) {
  period_q8_ = period_q8;
  hops_ = kSettledHops;
}

bool SteadyPeriod::gives_way_to(const Trough& best) const {
  if (hops_ < kSettledHops) return false;
  if (distance(best.lag_q8, period_q8_) >= period_q8_ / 16) return true;
  return best.aperiodicity_q8 > kRippleQ8 && excess(best.aperiodicity_q8, aperiodicity_q8_) >
                                                 kAperiodicityRiseQ8 + aperiodicity_q8_ / 4;
}

// A string's note begins with an attack. Without one, a change is only strings beating.
bool CancellationFilter::detects_attack(uint8_t hfc) {
  struck_ = hfc > usual_hfc_ + 1 ? kStruckHops : excess<uint8_t>(struck_, 1);
  usual_hfc_ = greater(hfc, excess<uint8_t>(usual_hfc_, 1));
  // One that has been muted is not in the way, though the muting may have set the cancellation
  // filter off.
  if (excess(usual_hfc_, hfc) > kMutedLevels) {
    steady_.forget();
    if (hops_left() > kCancelledHops - kMutingHops) busy_ = 0;
  }
  return struck_;
}

void CancellationFilter::update(const Trough& best, uint8_t hfc, uint16_t power,
                                uint16_t whole_power) {
  const bool attack = !kEmphasis || detects_attack(hfc);
  busy_ = excess<uint8_t>(busy_, 1);
  if (hops_left()) {
    // Short periods cancel worst, so a note an octave up leaves its high overtones and no more.
    const bool overtones = !kEmphasis && best.lag_q8 < period_q8_ / 4;
    alone_ = overtones || ratio_q8(power, old_power_) < own_residue_q8_ ? alone_ + 1 : 0;
    if (alone_ == kAloneHops) {
      busy_ = kRestHops;
      steady_.resume(period_q8_);
      return;
    }
  } else if (!busy_ && attack && steady_.gives_way_to(best) && steady_.period_q8() >> 8 < kMask) {
    busy_ = kCancelledHops + kRestHops;
    alone_ = 0;
    period_q8_ = steady_.period_q8();
    old_power_ = whole_power;
    own_residue_q8_ = kAloneQ8 + steady_.aperiodicity_q8();
    steady_.forget();
    return;
  }
  steady_.update(best);
}

// Out of line, so that the compiler has registers to give.
__attribute__((noinline)) void CancellationFilter::filter(uint8_t* samples) {
  uint8_t* keep = past_ + newest_;
  const uint8_t from = newest_ - (period_q8_ >> 8);
  newest_ = (newest_ + kFresh) & kMask;
  if (!hops_left()) {
    memcpy(keep, samples, kFresh);
    return;
  }
  // The period lies between two samples.
  const uint8_t taken_q8 = kStepQ8 * lesser(hops_left(), kFadingHops);
  const uint8_t far_q8 = scale_q8(period_q8_, taken_q8 + 1), near_q8 = taken_q8 - far_q8;
  uint16_t far = product(past_[uint8_t(from - 1) & kMask], far_q8);
  const uint8_t* past = past_ + (from & kMask);
  const uint8_t offset = taken_q8 / 2;  // what is taken from silence
  uint8_t left = kFresh, unwrapped = kMask + 1 - (from & kMask);
#ifdef __AVR__
  // 28 cycles a sample, where gcc takes 45. Y may be the compiler's frame pointer, so it is lent.
  uint8_t now, near;
  asm volatile(
      R"(
      push r28
      push r29
      movw r28, %[keep]
  1:  ld   %[now], X
      st   Y+, %[now]
      ld   %[near], Z+
      dec  %[unwrapped]
      brne 2f
      subi r30, %[size]
      sbci r31, 0
  2:  mul  %[near], %[near_q8]
      add  r0, %A[far]
      adc  r1, %B[far]
      sub  r1, %[offset]
      brcs 3f
      sub  %[now], r1
      brcc 4f
      clr  %[now]
      rjmp 4f
  3:  sub  %[now], r1          ; adds what the offset is over, and borrows unless that overflows
      brcs 4f
      ldi  %[now], 255
  4:  st   X+, %[now]
      mul  %[near], %[far_q8]
      movw %[far], r0
      dec  %[left]
      brne 1b
      clr  r1
      pop  r29
      pop  r28
  )"
      : [now] "=&a"(now), [near] "=&a"(near), [far] "+&w"(far), [left] "+&a"(left),
        [unwrapped] "+&a"(unwrapped), "+&x"(samples), "+&z"(past)
      : [keep] "r"(keep), [near_q8] "a"(near_q8), [far_q8] "a"(far_q8), [offset] "a"(offset),
        [size] "n"(kMask + 1)
      : "memory");
#else
  do {
    const uint8_t now = *keep++ = *samples;
    const uint8_t near = *past++;
    if (!--unwrapped) past -= kMask + 1;
    const uint8_t taken = (product(near, near_q8) + far) >> 8;
    *samples++ = lesser<uint16_t>(excess<uint16_t>(now + offset, taken), 255);
    far = product(near, far_q8);
  } while (--left);
#endif
}

}  // namespace streaming
