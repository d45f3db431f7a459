#include "ui/footswitches.h"

#include "midi/config.h"
#include "midi/parts.h"
#include "midi/performer.h"
#include "ui/debouncer.h"
#include "ui/foot/wiring.h"
#include "ui/screen.h"
#include "ui/stopwatch.h"

namespace {

constexpr uint8_t kSettleTicks = ticks(15);
constexpr uint16_t kLongPressTicks = ticks(600);
constexpr int8_t kMostSemitones = 24;

constexpr uint8_t kOctaves = wiring::kOctaveUp | wiring::kOctaveDown;

// Outlives a restart. A pedal that was down just then would otherwise be taken to be at rest, and
// once let go would hold the parts for ever. At power-up the signature is wrong, but for 1 in
// 65536.
struct Polarity {
  uint16_t signature;
  uint8_t closed_at_rest;
};
[[gnu::section(".noinit")]] Polarity polarity;

Debouncer<kSettleTicks> down{0};
uint16_t long_press_wait;
bool muting, tuning;
int8_t rotary_semitones, octave_semitones;

// A tap turns it on or off. Kept down, the switch turns it on only until it is let go.
bool latch(bool on, bool pressed, bool released) {
  if (pressed) long_press_wait = kLongPressTicks;
  return pressed ? !on : on && !(released && !long_press_wait);
}

void shift_octave(bool up) {
  octave_semitones =
      clamp<int8_t>(octave_semitones + (up ? 12 : -12), -kMostSemitones, kMostSemitones);
  performer::shift_octaves(octave_semitones);
  screen::show_shift(rotary_semitones + octave_semitones);
}

}  // namespace

void foot::start() { wiring::pull_up(); }

void foot::find_polarity() {
  if (polarity.signature != wiring::kSignature) polarity = {wiring::kSignature, wiring::closed()};
}

void foot::poll(uint8_t elapsed) {
  if (midi::kMutes) long_press_wait = excess<uint16_t>(long_press_wait, elapsed);
  const uint8_t before = down.value();
  if (!down.follow(wiring::closed() ^ polarity.closed_at_rest, elapsed)) return;
  const uint8_t pressed = down.value() & ~before, released = before & ~down.value();

  if (pressed & wiring::kNextScene) performer::next_scene();
  if (wiring::kHold && midi::kHasParts) parts::hold(down.value() & wiring::kHold);
  if (pressed & wiring::kOctaveUp) shift_octave(true);
  if (pressed & wiring::kOctaveDown) shift_octave(false);
  if (wiring::kMute) muting = latch(muting, pressed & wiring::kMute, released & wiring::kMute);
  if (wiring::kTune && latch(tuning, pressed & wiring::kTune, released & wiring::kTune) != tuning) {
    screen::show_tuner(tuning = !tuning);
  }
  if (midi::kMutes) performer::mute(muting || tuning);
}

int8_t foot::with_octaves(int8_t semitones) {
  if (!kOctaves) return semitones;
  rotary_semitones = semitones;
  return semitones + octave_semitones;
}
