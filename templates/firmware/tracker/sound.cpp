#include "tracker/sound.h"

#include "tracker/features.h"

namespace tracker {
namespace {

constexpr uint8_t kHumHops = 7;     // a cycle of 50 Hz
constexpr uint8_t kHysteresis = 5;  // the gate opens 2 dB above where it closes
// A note that has lasted 130 ms is playing, and sets the level.
constexpr uint8_t kPlayingHops = 40;

// A mean over 256 hops of sound, or 0.85 s.
void remember(uint16_t& mean_q8, uint8_t value) { mean_q8 += value - (mean_q8 >> 8); }

// Levels matter step by step, so they are spread over the scale.
uint8_t steps(uint8_t count) { return compress(2 * count); }

}  // namespace

bool Sound::update(const streaming::Estimate& estimate, uint8_t note, bool sounding) {
  envelope_.add(estimate.level);
  gate_.update(envelope_.over(kHumHops), sounding);
  const uint8_t floor = gate_.threshold();
  const uint8_t period = hops_in_period(note ? note : dsp::kLowestNote);
  const uint8_t level = envelope_.over(period);
  hfc_envelope_.add(estimate.hfc);

  const bool tick = ++hops_ % 4 == 0;
  slow_level_ = moving_average(slow_level_, level_.now, 32);
  level_.add(level, tick);
  hfc_.add(hfc_envelope_.over(period - 1), tick);
  steepest_jump_ = greater(scale_q8(steepest_jump_, 246), level_.jump());
  brightness_ = excess<uint8_t>(add_saturating(hfc_.now, 64), level);
  cancelling_ =
      estimate.cancelling ? 100 + 2 * estimate.cancelling : excess<uint8_t>(cancelling_, 6);
  loudness_ = excess(level, floor);
  note_peak_ = greater(level, excess<uint8_t>(note_peak_, hops_ % 16 == 0));  // 7 dB a second
  usual_level_ = excess<uint8_t>(usual_level_, hops_ % 128 == 0);             // 1 dB a second
  if (sounding && open_ > kPlayingHops) usual_level_ = greater(usual_level_, level);

  count_up(open_);
  if (level < (sounding ? floor : add_saturating(floor, kHysteresis))) open_ = 0;
  return open_;
}

void Sound::update_pitch(const Track* best) {
  const uint8_t aperiodicity = best ? compress(best->aperiodicity_q8) : 255;
  mean_aperiodicity_ = moving_average(mean_aperiodicity_, aperiodicity, open_ < 4 ? 128 : 32);
  burst_ = greater(scale_q8(burst_, 240), excess(aperiodicity, usual_aperiodicity_));
  usual_aperiodicity_ = moving_average(usual_aperiodicity_, aperiodicity, 16);
  if (hops_ % 2) return;
  remember(long_aperiodicity_q8_, best ? best->aperiodicity_q8 : 255);
  if (best) remember(wander_q8_, compress(distance(best->pitch_q8, best->slow_q8)));
}

void Sound::restart() {
  level_.restart();
  hfc_.restart();
  note_peak_ = level_.now;
  burst_ = 0;
}

bool Sound::may_be_restarting() const {
  return level_.rise() >= 5 || hfc_.rise() >= 10 || burst_ >= 90;
}

bool Sound::attacked() const { return level_.rise() >= 12 && level_.dip + steepest_jump_ >= 16; }

void Sound::write_features(uint8_t* features) const {
  features[kLoudness] = add_saturating(loudness_, loudness_);
  features[kSwell] = steps(excess(level_.now, slow_level_));
  features[kJump] = steps(level_.jump());
  features[kSteepestJump] = steps(steepest_jump_);
  features[kRise] = steps(level_.rise());
  features[kDip] = steps(level_.dip);
  features[kSinceDip] = compress(level_.since);
  features[kDecay] = steps(note_peak_ - level_.now);
  features[kQuiet] = add_saturating(quiet(), quiet());
  features[kBright] = add_saturating(brightness_, brightness_);
  features[kBrightRise] = steps(hfc_.rise());
  features[kBrightDip] = steps(hfc_.dip);
  features[kMeanAperiodicity] = mean_aperiodicity_;
  features[kBurst] = burst_;
  features[kCancelling] = cancelling_;
  features[kSinceGate] = excess<uint8_t>(200, compress(open_));
  features[kLongAperiodicity] = compress(long_aperiodicity_q8_ >> 8);
  features[kWander] = wander_q8_ >> 8;
}

}  // namespace tracker
