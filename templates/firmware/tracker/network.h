// The trained network: would it be right to send the candidate now?
#pragma once

#include "dsp/portable.h"
#include "tracker/features.h"

namespace tracker {

// The features, and after them room for the hidden units.
using Activations = uint8_t[kFeatureCount + kHiddenUnits];

// The number of hidden units. Then for each of those and the output: a 16-bit bias, a list of terms
// to add and a list to take away. A list is its length, and for each term how many activations on
// from the last one its input is, and its weight.
extern const uint8_t kModel[] PROGMEM;

// 16 times the logit.
int16_t infer(const uint8_t* model, Activations activations);

}  // namespace tracker
