#include "dsp/input.h"

#include "dsp/config.h"
#include "dsp/fixed.h"
#include "dsp/samples.h"

namespace input {

// The layout is repeated in convert.S.
struct Converter {
  int24_t floor_q8;  // the code that gives a sample of 0: the bias, less `rest`
  int24_t drift;     // the sum of all swings
  uint16_t rests;    // four times `rest`, the codes from the floor to silence
  uint8_t gain_q8;
  uint8_t least;
  uint8_t most;
  uint8_t beyond;  // the most that saturation took off a sample, less one
};

// Takes bias and rumble off `count` codes and cuts them to 8 bits. True if one was at a rail:
// a sound that clips does so again and again, so every fourth code is enough to look at.
extern "C" bool convert(const volatile uint16_t* in, uint8_t* out, uint8_t count, Converter* state);

#ifndef __AVR__
bool convert(const volatile uint16_t* in, uint8_t* out, uint8_t count, Converter* state) {
  bool clipped = false;
  state->least = state->most = kZero;
  state->beyond = 0;
  for (count /= 4; count; --count) {
    int swings = -state->rests;
    for (uint8_t i = 0; i < 4; ++i) {
      const int code = *in++;
      clipped |= i == 0 && (code == 0 || code == 1023);
      const int height = code - (state->floor_q8 >> 8);
      swings += height;
      // Against 3.3 V one bit is dropped, not two: it is noise, while the next is a soft note.
      // Beyond 820 mV the sample saturates, which leaves a tone's period as it was.
      const int scaled = height * state->gain_q8 >> 8;
      const uint8_t sample = clamp(scaled, 0, 255);
      state->beyond = clamp<int>(distance<int>(scaled, sample) - 1, state->beyond, 255);
      state->least = lesser(state->least, sample);
      state->most = greater(state->most, sample);
      *out++ = sample;
    }
    // Two poles, stepped at every fourth sample for the cost of one at each.
    state->drift += swings;
    state->floor_q8 += swings * dsp::kBiasDamping + (state->drift * dsp::kBiasStiffnessQ8 >> 8);
  }
  return clipped;
}
#endif

namespace {

constexpr uint16_t rests_at(uint8_t gain_q8) {
  return 4 * ((256U * kZero + 128 + gain_q8 / 2) / gain_q8);
}

Converter converter = {0, 0, rests_at(128), 128, 0, 0, 0};
bool primed;

}  // namespace

void set_gain(uint8_t gain_q8) {
  converter.gain_q8 = gain_q8;
  converter.rests = rests_at(gain_q8);
}

bool take(uint8_t* out, uint8_t count) {
  const uint8_t tail = samples::tail;
  // Starting from the first sample, not from zero, keeps power-up silent.
  if (!primed) converter.floor_q8 = (int24_t(samples::ring[tail]) - converter.rests / 4) * 256;
  primed = true;
  const bool clipped = convert(samples::ring + tail, out, count, &converter);
  samples::tail = (tail + count) & samples::kMask;
  return clipped;
}

uint8_t peak() {
  const uint8_t within = greater<uint8_t>(kZero - converter.least, converter.most - kZero);
  return add_saturating(within, converter.beyond);
}

uint32_t energy(const uint8_t* block, uint8_t count) {
  uint24_t sum = 0;
  do {
    const int8_t sample = *block++ - kZero;
    sum += static_cast<uint16_t>(sample * sample);
  } while (--count);
  return sum;
}

}  // namespace input
