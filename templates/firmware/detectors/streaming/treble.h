// A fresh attack is brighter than what still rings.
#pragma once

#include "dsp/input.h"
#include "dsp/pitch.h"

namespace streaming {

// The size of the steps from sample to sample, which are mostly the treble.
class HighFrequencyContent {
 public:
  void add(const uint8_t* at, uint8_t count) {
    uint16_t sum = sum_ / 2 + 1;
    uint8_t before = *at++;
#ifdef __AVR__
    // 11 cycles a sample, where gcc takes 17.
    uint8_t sample;
    asm(R"(
    1:  ld   %[sample], Z+
        sub  %[before], %[sample]
        brcc 2f
        neg  %[before]
    2:  add  %A[sum], %[before]
        adc  %B[sum], __zero_reg__
        mov  %[before], %[sample]
        dec  %[count]
        brne 1b
    )"
        : [sum] "+r"(sum), [before] "+r"(before), [sample] "=&r"(sample), [count] "+r"(--count),
          "+z"(at)
        :
        : "memory");
#else
    for (; --count; before = *at++) sum += distance(*at, before);
#endif
    sum_ = sum;
  }

  // In a Reading's steps, 16 to a doubling.
  uint8_t level() const {
    const uint8_t semitones = semitones_q8(sum_) >> 8;
    return semitones + scale_q8(semitones, 85);
  }

 private:
  uint16_t sum_;
};

// Tilts the spectrum up from a fiftieth of the rate, over other strings and the body's thump.
// `count` is even. 17 cycles a sample, where gcc takes 28.
inline void emphasise(uint8_t* at, uint8_t count) {
  static uint8_t before = input::kZero;
#ifdef __AVR__
  uint8_t sample, tilted;
  asm volatile(
      R"(
      .macro tilt_one before, sample
        ld   \sample, Z
        mov  %[tilted], \sample
        lsr  %[tilted]
        lsr  %[tilted]
        subi %[tilted], -96
        sub  \before, \sample    ; the fall. In a rise, each subtraction should borrow
        brcs 3f
        sub  %[tilted], \before
        brcs 2f
        sub  %[tilted], \before
        brcc 5f
    2:  ldi  %[tilted], 0
        rjmp 5f
    3:  sub  %[tilted], \before
        brcc 4f
        sub  %[tilted], \before
        brcs 5f
    4:  ldi  %[tilted], 255
    5:  st   Z+, %[tilted]
      .endm
  1:  tilt_one %[before], %[sample]
      tilt_one %[sample], %[before]
      subi %[count], 2
      brne 1b
      .purgem tilt_one
  )"
      : [before] "+r"(before), [sample] "=&r"(sample), [tilted] "=&d"(tilted), [count] "+d"(count),
        "+z"(at)
      :
      : "memory");
#else
  for (; count; --count) {
    const uint8_t sample = *at;
    *at++ = clamp(sample / 4 + 96 + 2 * (sample - before), 0, 255);
    before = sample;
  }
#endif
}

}  // namespace streaming
