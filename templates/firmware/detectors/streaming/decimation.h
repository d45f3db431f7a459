// The two ways that samples move: down to the next band, and back into a band's past.
#pragma once

#include <string.h>

#include "dsp/fixed.h"

namespace streaming {

// Halves the rate behind a [1 2 1] filter, whose two roundings cancel. `count` is a multiple of 4.
// 12.5 cycles for each sample that it gives.
[[gnu::noinline]] inline void decimate(const uint8_t* in, uint8_t count, uint8_t* out) {
#ifdef __AVR__
  uint8_t even, odd;
  --in;
  asm volatile(R"(
      .macro decimate_one before, after
        ld  __tmp_reg__, Z+
        ld  \after, Z+
        add \before, \after
        ror \before
        sec
        adc \before, __tmp_reg__
        ror \before
        st  X+, \before
      .endm
      ld   %[even], Z+
  1:  decimate_one %[even], %[odd]
      decimate_one %[odd], %[even]
      subi %[count], 4
      brne 1b
      .purgem decimate_one
  )"
               : [even] "=&r"(even), [odd] "=&r"(odd), [count] "+d"(count), "+z"(in), "+x"(out)
               :
               : "memory");
#else
  for (; count; count -= 2, in += 2) *out++ = mean_up(mean_down(in[-1], in[1]), in[0]);
#endif
}

// The same behind [1 4 6 4 1], for a sound whose lifted treble would alias. `count` is even.
// 27 cycles for each sample that it gives.
class SteepDecimator {
 public:
  void start(uint8_t silence) {
    next_q8_ = product(silence, 176), after_q8_ = product(silence, 16);
  }

  [[gnu::noinline]] void decimate(const uint8_t* in, uint8_t count, uint8_t* out) {
    uint16_t next_q8 = next_q8_, after_q8 = after_q8_;
#ifdef __AVR__
    uint8_t sample;
    asm volatile(
        R"(
    1:  ld   %[sample], Z+
        mul  %[sample], %[four]
        add  %A[next], r0
        adc  %B[next], r1
        add  %A[after], r0
        adc  %B[after], r1
        ld   %[sample], Z+
        mul  %[sample], %[six]
        add  %A[after], r0
        adc  %B[after], r1
        mul  %[sample], %[one]
        add  %A[next], r0
        adc  %B[next], r1
        subi %A[next], 0x80      ; rounds
        sbci %B[next], 0xFF
        st   X+, %B[next]
        movw %[next], %[after]
        movw %[after], r0
        subi %[count], 2
        brne 1b
        clr  r1
    )"
        : [next] "+d"(next_q8), [after] "+r"(after_q8), [sample] "=&r"(sample), [count] "+d"(count),
          "+z"(in), "+x"(out)
        : [one] "r"(uint8_t{16}), [four] "r"(uint8_t{64}), [six] "r"(uint8_t{96})
        : "memory");
#else
    for (; count; count -= 2, in += 2) {
      const uint8_t even = in[0], odd = in[1];
      *out++ = (next_q8 + 64 * even + 16 * odd + 128) >> 8;
      next_q8 = after_q8 + 64 * even + 96 * odd;
      after_q8 = 16 * odd;
    }
#endif
    next_q8_ = next_q8, after_q8_ = after_q8;
  }

 private:
  uint16_t next_q8_, after_q8_;  // the past's share of the next two samples
};

// memmove towards lower addresses, in 4 cycles a byte where avr-libc's takes 8.
template <uint8_t kCount>
[[gnu::noinline]] void move_back(uint8_t* to, const uint8_t* from) {
#ifdef __AVR__
  asm volatile(".rept %[count] \n ld __tmp_reg__, Z+ \n st X+, __tmp_reg__ \n .endr"
               : "+z"(from), "+x"(to)
               : [count] "n"(int{kCount})
               : "memory");
#else
  memmove(to, from, kCount);
#endif
}

}  // namespace streaming
