// Picks a band's period from the troughs of its difference function.
#pragma once

#include "detectors/streaming/config.h"

namespace streaming {

// Aperiodicity is a lag's difference over the energy it covers: 0 repeats exactly, 1 is unrelated.
struct Trough {
  uint16_t lag_q8;  // 0 for none
  uint8_t aperiodicity_q8;
};

// For the top band. A shrill tone's overtones alias, which can leave half unexplained at its
// true period. No lower note has so much of its sound in one partial that high, so the period
// stands.
inline bool is_shrill(const Trough& trough) {
  if (trough.lag_q8 < kShrillLagQ8 / 2) return trough.aperiodicity_q8 < 140;
  if (trough.lag_q8 < kShrillLagQ8) return trough.aperiodicity_q8 < 100;
  // At the slowest rate aliasing begins lower, and grows with the pitch.
  return trough.lag_q8 + 4 * trough.aperiodicity_q8 < kAliasingLagQ8;
}

// For the top band. Nor is a note mostly its fifth harmonic, or a higher one, up there.
inline bool is_alias(const Trough& longer, const Trough& shorter) {
  return shorter.lag_q8 < kAliasingLagQ8 && shorter.aperiodicity_q8 < 64 &&
         longer.lag_q8 > 4 * shorter.lag_q8 + 512;
}

struct Choice {
  Trough best;
  Trough runner_up;   // the shorter period that `best` displaced
  uint8_t margin_q8;  // by how much
};

// A band's difference function.
struct Curve {
  const uint24_t* differences;
  uint8_t first_lag;
  uint8_t last_lag;
  uint24_t energy;  // the difference that unrelated samples would have
};

// Every multiple of a period is a trough too, so a longer lag must be clearly deeper to be chosen.
void choose_trough(const Curve& curve, Choice& choice);

// Sharpens a short period by measuring as many of it as the lags hold.
void refine(const Curve& curve, uint16_t& lag_q8);

}  // namespace streaming
