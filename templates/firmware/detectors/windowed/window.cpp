#include "detectors/windowed/window.h"

#include <string.h>

#include "dsp/fixed.h"
#include "dsp/input.h"
#include "dsp/pitch.h"
#include "dsp/samples.h"

namespace {

using namespace windowed;

constexpr uint8_t kKept = kBlock >> kDecimations;  // of each block
constexpr uint16_t kHistoryLength = (kLength + kKept - 1) / kKept * kKept;

// A kernel works in whole runs and groups, so it reads this far before the window. Those bytes stay
// 0, and so its sums are exactly those of the overlap.
constexpr uint8_t kLeadIn = kernel::kRun - 1 + kernel::kGroup - 1;
constexpr uint8_t kMostRuns = 16;
constexpr uint8_t kMostSquares = 255;

static_assert(kLength <= 2 * kMostSquares, "energy() takes two halves, and is under 2^23");
static_assert(kLags % kernel::kGroup == 0 && kLags < kLength, "whole groups, which all overlap");
static_assert(kKept > 0 && dsp::kRingSize % kBlock == 0, "blocks never wrap");

uint8_t history[kHistoryLength];  // circular
uint16_t oldest;
uint8_t blocks_gathered;
bool clipped;

uint8_t padded[kLeadIn + kLength];
constexpr uint8_t* kWindow = padded + kLeadIn;
uint8_t last_swing;

void take_block(uint8_t* out) {
  if (kDecimations == 0) {
    clipped |= input::take(out, kBlock);
    return;
  }
  uint8_t block[kBlock];
  clipped |= input::take(block, kBlock);
  for (const uint8_t* in = block; in != block + kBlock;) {
    uint16_t sum = (1 << kDecimations) / 2;
    for (uint8_t left = 1 << kDecimations; left; --left) sum += *in++;
    *out++ = sum >> kDecimations;
  }
}

uint8_t swing_of(const uint8_t* at, const uint8_t* end) {
  uint8_t low = 255, high = 0;
  do {
    const uint8_t sample = *at++;
    if (sample < low) low = sample;
    if (sample > high) high = sample;
  } while (at != end);
  return high - low;
}

// Sondhi's centre clipping: what is within `cut` of silence goes, and the rest closes up.
void clip_centre(uint8_t cut) {
  const uint8_t low = input::kZero - cut, high = input::kZero + cut;
  for (uint8_t* at = kWindow; at != kWindow + kLength; ++at) {
    *at = *at > high ? *at - cut : *at < low ? *at + cut : input::kZero;
  }
}

void fade(uint8_t& sample, uint8_t gain_q8) {
  sample = input::kZero + (((sample - input::kZero) * gain_q8 + 128) >> 8);
}

}  // namespace

void window::start() { memset(history, input::kZero, sizeof history); }

bool window::can_gather() {
  return samples::waiting() >= kBlock || blocks_gathered == kBlocksPerHop;
}

bool window::gather() {
  for (; blocks_gathered < kBlocksPerHop; ++blocks_gathered) {
    if (samples::waiting() < kBlock) return false;
    take_block(history + oldest);
    oldest += kKept;
    if (oldest == kHistoryLength) oldest = 0;
  }
  return true;
}

window::Sound window::capture() {
  const uint16_t newer = lesser(oldest, kLength), older = kLength - newer;
  memcpy(kWindow, history + kHistoryLength - older, older);
  memcpy(kWindow + older, history + oldest - newer, newer);

  constexpr const uint8_t* kEnd = kWindow + kLength;
  constexpr uint8_t kSquares = lesser<uint16_t>(kLevelSpan, kMostSquares);
  const uint32_t power_q2 = input::energy(kEnd - kSquares, kSquares) * 4 / kSquares;
  last_swing = swing_of(kEnd - kLevelSpan, kEnd);
  const Sound sound = {last_swing, level_of_power(lesser<uint32_t>(power_q2, 0xFFFF)), clipped};
  blocks_gathered = 0;
  clipped = false;
  return sound;
}

void window::shape() {
  if (kCentreClipQ8) clip_centre(scale_q8(last_swing / 2, kCentreClipQ8));
  for (uint8_t i = 0; i != kTaperLength; ++i) {
    const uint8_t gain_q8 = pgm_read_byte(kTaperQ8 + i);
    fade(kWindow[i], gain_q8);
    fade(kWindow[kLength - 1 - i], gain_q8);
  }
}

const uint8_t* window::samples() { return kWindow; }

uint24_t window::energy() {
  constexpr uint8_t kHalf = kLength / 2;
  if (kLength <= kMostSquares) return input::energy(kWindow, static_cast<uint8_t>(kLength));
  return input::energy(kWindow, kHalf) + input::energy(kWindow + kHalf, kLength - kHalf);
}

void window::sum_overlaps(Kernel& kernel, uint8_t first_lag, uint24_t (&sums)[kernel::kGroup]) {
  const uint8_t runs = (kLength - first_lag + kernel::kRun - 1) / kernel::kRun;
  const uint8_t* block = kWindow + kLength - runs * kernel::kRun;
  if (kLength <= kMostRuns * kernel::kRun || runs <= kMostRuns) {
    kernel(block, block - first_lag, runs, 1, sums);
    return;
  }
  uint24_t rest[kernel::kGroup];
  kernel(block, block - first_lag, kMostRuns, 1, sums);
  block += kMostRuns * kernel::kRun;
  kernel(block, block - first_lag, runs - kMostRuns, 1, rest);
  for (uint8_t i = 0; i < kernel::kGroup; ++i) sums[i] += rest[i];
}
