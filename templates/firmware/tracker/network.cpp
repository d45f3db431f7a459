#include "tracker/network.h"

#include "dsp/fixed.h"

namespace tracker {
namespace {

// The firmware's whole stack lies in the last 256 bytes of RAM, so an address on it never carries.
#ifdef ARDUINO
constexpr bool kMayCarry = true;
#else
constexpr bool kMayCarry = false;
#endif

// Adds up a list of terms, and moves `list` past it. 14.5 cycles a term.
__attribute__((always_inline)) inline uint16_t total(const uint8_t*& list, const uint8_t* input) {
  uint16_t sum = 0;
  uint8_t count = pgm_read_byte(list++);
#ifdef __AVR__
  asm(R"(
      .macro add_term
        lpm  r0, Z+
        add  %A[input], r0
      .if %[carries]
        adc  %B[input], %[zero]
      .endif
        ld   r1, X
        lpm  r0, Z+
        mul  r0, r1
        add  %A[sum], r1
        adc  %B[sum], %[zero]
      .endm
      inc  %[count]
      lsr  %[count]
      breq 3f
      brcc 2f
  1:  add_term
  2:  add_term
      dec  %[count]
      brne 1b
  3:  clr  r1
      .purgem add_term
  )"
      : [sum] "+&r"(sum), [count] "+&r"(count), [input] "+&x"(input), "+&z"(list)
      : [zero] "r"(uint8_t{0}), [carries] "n"(int{kMayCarry})
      : "memory");
#else
  for (; count; --count, list += 2) sum += scale_q8(*(input += list[0]), list[1]);
#endif
  return sum;
}

}  // namespace

int16_t infer(const uint8_t* model, Activations activations) {
  uint8_t* unit = activations + kFeatureCount;
  for (uint8_t left = pgm_read_byte(model++);; --left) {
    int16_t sum = pgm_read_byte(model++);
    sum += uint16_t{pgm_read_byte(model++)} << 8;
    sum += total(model, activations);
    sum -= total(model, activations);
    if (!left) return sum;
    *unit++ = clamp<int16_t>(sum, 0, 255);
  }
}

}  // namespace tracker
