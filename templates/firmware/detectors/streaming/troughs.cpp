#include "detectors/streaming/troughs.h"

#include "detectors/streaming/config.h"
#include "dsp/peak.h"

namespace streaming {
namespace {

// Noise makes many troughs that are shallower, and none of them is worth its cycles.
constexpr uint8_t kShallowestQ8 = 144;

// Between two lags a trough can be deeper than it looks: by a little for partials that have
// aliased, and by more the sharper it is.
constexpr uint8_t kAliasSlackQ8 = 15;
constexpr uint8_t kSharpSlackQ8 = 60;

// How much deeper a cosine goes than its parabola: 0.7 s / (1 - s), for sixteenths of s.
constexpr uint8_t kExtraDepthQ4[] PROGMEM = {0,  1,  2,  3,  4,  6,  8,   10,
                                             13, 16, 21, 29, 40, 60, 108, 255};

struct Interpolated {
  Trough trough;
  uint8_t doubt_q8;  // how much deeper it might be
};

// Climbs, then descends to the next trough. `left` counts the lags after `at`.
__attribute__((always_inline)) inline bool next_trough(const uint24_t*& at, uint8_t& left) {
#ifdef __AVR__
  // 15 cycles a lag. gcc takes 26, moving 24-bit values about.
  uint24_t here, last;
  asm(R"(
      .macro load_next
        movw %A[last], %A[here]
        mov  %C[last], %C[here]
        ld   %A[here], Z+
        ld   %B[here], Z+
        ld   %C[here], Z+
        cp   %A[here], %A[last]
        cpc  %B[here], %B[last]
        cpc  %C[here], %C[last]
      .endm
      load_next
  1:  subi %[left], 1
      brcs 3f
      load_next
      brsh 1b
  2:  subi %[left], 1
      brcs 3f
      load_next
      brlo 2b
  3:  .purgem load_next
  )"
      : [here] "=&r"(here), [last] "=&r"(last), [left] "+d"(left), "+z"(at)
      :
      : "memory");
  at -= 2;
  return ++left != 0;
#else
  for (; left && at[1] >= at[0]; --left) ++at;
  for (; left && at[1] < at[0]; --left) ++at;
  return left != 0;
#endif
}

// A parabola, corrected towards the cosine that a tone really gives. Uncorrected, a period of 4.5
// samples would look a fifth aperiodic and lose to its double.
Interpolated interpolate(const uint24_t* at, uint8_t lag, uint24_t energy) {
  const uint24_t before = at[-1] - at[0], after = at[1] - at[0];
  const Vertex vertex = fit_parabola(before, after);
  // s = (1 - cos w) / 2 for a cosine of w radians a sample.
  const uint8_t s = ratio_q8((before + after) >> 2, excess(energy, at[0]));

  const uint8_t beyond_q8 = ratio_q8(vertex.beyond, energy);
  // No cosine of three samples or more is sharper than 0.75; what looks it is noise.
  const uint8_t sixteenths = lag == 2 ? s / 16 : lesser(s / 16, 11);
  const uint16_t extra_q8 = product(beyond_q8, pgm_read_byte(kExtraDepthQ4 + sixteenths)) >> 4;
  const uint8_t depth_q8 = lesser<uint16_t>(beyond_q8 + extra_q8, 255);

  // The offset d is short by d (1 - 4 d^2) times this. Lifted overtones make a trough more pointed.
  const uint8_t short_q8 = kEmphasis ? s : scale_q8(s, 110) + scale_q8(s, s) / 2;
  const bool early = vertex.offset_q8 < 0;
  uint8_t offset_q8 = early ? -vertex.offset_q8 : vertex.offset_q8;
  const uint8_t twice_q8 = 2 * offset_q8;
  const uint8_t bow_q8 = scale_q8(offset_q8, 255 - scale_q8(twice_q8, twice_q8));
  offset_q8 += scale_q8(bow_q8, short_q8);

  const uint16_t lag_q8 = (uint16_t{lag} << 8) + (early ? -offset_q8 : offset_q8);
  const uint8_t aperiodicity_q8 = excess(ratio_q8(at[0], energy), depth_q8);
  return {{lag_q8, aperiodicity_q8},
          scale_q8(twice_q8, kAliasSlackQ8 + scale_q8(s, kSharpSlackQ8))};
}

}  // namespace

void choose_trough(const Curve& curve, Choice& choice) {
  choice = {{0, 255}, {0, 255}, 0};
  const uint24_t* at = curve.differences;
  uint8_t left = curve.last_lag - curve.first_lag;

  // Until the signal has once become unlike itself, a dip is only a ripple on a slower wave.
  uint24_t bar = scale24_q8(curve.energy, kShallowestQ8);
  if (curve.first_lag == 1) {
    for (; left && *at < bar; --left) ++at;
  }

  uint8_t to_beat_q8 = 255;
  while (next_trough(at, left)) {
    // Interpolating costs 600 cycles, and seldom lowers a trough by half of its tilt.
    if (*at >= bar + (distance(at[-1], at[1]) >> 1)) continue;
    const Interpolated found = interpolate(at, curve.last_lag - left, curve.energy);
    const uint8_t aperiodicity_q8 = found.trough.aperiodicity_q8;
    const uint8_t margin_q8 = excess(to_beat_q8, aperiodicity_q8);
    if (margin_q8 <= kOctaveMarginQ8 + aperiodicity_q8 / 2) continue;
    if (curve.first_lag == 1 && is_alias(found.trough, choice.best)) continue;
    choice = {found.trough, choice.best, margin_q8};
    to_beat_q8 = excess(aperiodicity_q8, found.doubt_q8);
    if (curve.first_lag == 1 && is_shrill(found.trough)) return;
    if (to_beat_q8 <= kOctaveMarginQ8) return;
    bar = scale24_q8(curve.energy, scale_q8(to_beat_q8 - kOctaveMarginQ8, 171));
  }
}

void refine(const Curve& curve, uint16_t& lag_q8) {
  if (!lag_q8) return;
  const uint16_t longest_q8 = uint16_t(curve.last_lag - 1) * 256 - 128;
  uint8_t periods = 1;
  uint16_t span_q8 = lag_q8;
  for (; span_q8 + lag_q8 < longest_q8; span_q8 += lag_q8) ++periods;
  if (periods == 1) return;

  uint8_t lag = (span_q8 + 128) >> 8;
  const uint24_t* at = curve.differences + (lag - curve.first_lag);
  const int8_t downhill = at[1] < at[0] ? 1 : at[-1] <= at[0] ? -1 : 0;
  at += downhill;
  lag += downhill;
  if (lag == curve.last_lag || at[0] >= at[-1] || at[0] > at[1]) return;
  lag_q8 = interpolate(at, lag, curve.energy).trough.lag_q8 / periods;
}

}  // namespace streaming
