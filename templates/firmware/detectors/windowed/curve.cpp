#include "detectors/windowed/curve.h"

#include "dsp/peak.h"

namespace windowed {

namespace {

// The next bits of a long division, unrolled: 10 cycles a bit, where a loop takes 17.
template <uint8_t kBits>
[[gnu::always_inline]] inline uint8_t divide(uint24_t& part, uint24_t whole, uint8_t bits = 0) {
  if (part >= whole) {
    part -= whole;
    bits |= 1 << (kBits - 1);
  }
  part <<= 1;
  return divide<kBits - 1>(part, whole, bits);
}

template <>
inline uint8_t divide<0>(uint24_t&, uint24_t, uint8_t bits) {
  return bits;
}

}  // namespace

uint16_t ratio_q12(uint24_t part, uint24_t whole) {
  if (part >= 2 * whole) return 2 * kOneQ12 - 1;
  const uint8_t high = divide<5>(part, whole);
  return high << 8 | divide<8>(part, whole);
}

int16_t signed_ratio_q12(int24_t part, uint24_t whole) {
  const int16_t magnitude_q12 = ratio_q12(part < 0 ? -part : part, whole);
  return part < 0 ? -magnitude_q12 : magnitude_q12;
}

Crest normalized(Crest crest) {
  const uint16_t overlap = kLength - (crest.period_q8 >> 8);
  const uint16_t height_q12 = static_cast<uint24_t>(crest.height_q12) * kLength / overlap;
  return {crest.period_q8, lesser<int16_t>(height_q12, kOneQ12)};
}

Estimate estimate_of(Crest crest, bool clear) {
  if (!crest.period_q8) return {};
  const uint8_t clarity_q8 = lesser<uint16_t>(crest.height_q12 >> 4, 255);
  return {pitch_of_period_q8(crest.period_q8, kDecimations), clarity_q8, clear};
}

Crest CrestFinder::crest(uint8_t lag) const {
  Crest crest = {static_cast<uint16_t>((lag - 1u) << 8), middle_q12_};
  if (kInterpolation) {
    const Vertex vertex = fit_parabola(middle_q12_ - before_q12_, middle_q12_ - after_q12_);
    crest.period_q8 += vertex.offset_q8;
    // A bright tone's crest is sharper than a parabola. If it fell short for lying between two
    // samples, the crest at twice the period would win. A point would add four times as much.
    crest.height_q12 += 2 * vertex.beyond;
  }
  crest.height_q12 = lesser(crest.height_q12, kOneQ12);
  return crest;
}

}  // namespace windowed
