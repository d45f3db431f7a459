// The running difference function: how unlike itself the signal is after each lag.
#pragma once

#include "dsp/portable.h"

namespace streaming {

// Fades differences[k] by `forgetting_q8`, then adds the sum of (x[t] - x[t - first_lag - k])^2
// over the `count` samples of `block`, for k < `lags`. The samples before `block` are its past, and
// `count` is 16 or 32, and `lags` a multiple of 4. Returns the block's energy about silence.
extern "C" uint24_t update_differences(const uint8_t* block, uint8_t count, uint8_t first_lag,
                                       uint8_t lags, uint8_t forgetting_q8, uint24_t* differences);

}  // namespace streaming
