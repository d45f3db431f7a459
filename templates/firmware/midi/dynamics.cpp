#include "midi/dynamics.h"

#include "dsp/fixed.h"
#include "midi/config.h"

namespace {

constexpr uint8_t kFullSineLevel = 168;

uint8_t readings;   // wraps
uint8_t attack;     // the level, falling no faster than a step a reading
uint8_t note_peak;  // of the note that is on; 0 for none
uint8_t usual;      // of the last notes' peaks; 0 before the first

uint8_t loudness(uint8_t level, uint8_t full) {
  return greater<uint8_t>(excess<uint8_t>(127, excess(full, level)), 1);
}

// Three parts of `a` to one of `b`.
uint8_t mostly(uint8_t a, uint8_t b) { return mean_up(a, mean_down(a, b)); }

}  // namespace

void dynamics::update(const Reading& reading) {
  if (reading.flags & Reading::kGated) attack = 0;
  // A string may have faded by the time that it is named, so until then its attack is kept.
  const bool falls = reading.note || ++readings % 16 == 0;
  attack = greater(reading.level, excess<uint8_t>(attack, falls));
  if (!midi::kSwells) return;
  if (note_peak && (!reading.note || (reading.flags & Reading::kOnset))) {
    usual = usual ? mostly(note_peak, usual) : note_peak;
    note_peak = 0;
  }
  if (reading.note) note_peak = greater(note_peak, reading.level);
}

// A note that swells is sent before its level is known, so it is at least like the last ones.
uint8_t dynamics::velocity() { return loudness(greater(attack, usual), midi::kFullVelocityLevel); }

uint8_t dynamics::expression(uint8_t level) { return loudness(level, kFullSineLevel); }
