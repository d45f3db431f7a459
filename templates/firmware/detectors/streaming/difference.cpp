// (a - b)^2 = a^2 + b^2 - 2ab, in which the samples' offset cancels. The sum of b^2 slides from one
// lag to the next by a sample in and a sample out. This is the host's; the AVR's is
// difference_sums.S.

#include "detectors/streaming/difference.h"

#include "detectors/streaming/config.h"
#include "dsp/fixed.h"

#ifndef __AVR__
uint24_t streaming::update_differences(const uint8_t* block, uint8_t count, uint8_t first_lag,
                                       uint8_t lags, uint8_t forgetting_q8, uint24_t* differences) {
  int32_t squares = 0;
  uint24_t energy = 0;
  for (int t = 0; t < count; ++t) {
    squares += 2 * block[t] * block[t];
    energy += (block[t] - 128) * (block[t] - 128);
  }
  // Without normalization each lag is taken to cover the block's own energy, which leaves only the
  // offset's share of b^2 to slide.
  const auto term = [](uint8_t b) { return kNormalization ? b * b : 256 * b; };
  for (int lag = 1; lag < first_lag + lags; ++lag) {
    squares += term(block[-lag]) - term(block[count - lag]);
    if (lag < first_lag) continue;
    int32_t products = 0;
    for (int t = 0; t < count; ++t) products += block[t] * block[t - lag];
    uint24_t& difference = differences[lag - first_lag];
    difference = scale24_q8(difference, forgetting_q8) + excess(squares, 2 * products);
  }
  return energy;
}
#endif
