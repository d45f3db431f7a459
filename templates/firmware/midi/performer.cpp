#include "midi/performer.h"

#include "dsp/scale.h"
#include "midi/dynamics.h"
#include "midi/messages.h"
#include "midi/setup.h"

namespace {

constexpr uint8_t kNoKey = 0xFF;

// Bends and expression are thinned: one message in this many readings, and only for a change that
// can be heard.
constexpr uint8_t kReadingsPerControl = 2;
constexpr int16_t kLeastBendQ8 = 3;  // 1.2 cents
constexpr uint8_t kLeastExpression = 2;

// An estimate that is unclear or beyond the bend's range belongs to the next note, not to this one.
constexpr uint8_t kBendClarityQ8 = 205, kGlideClarityQ8 = 150;
constexpr int16_t kFullBendQ8 = midi::kBendRange << 8;
constexpr int16_t kMostBendQ8 = kFullBendQ8 + 44;  // a bend may overshoot by 17 cents

uint8_t key = kNoKey;  // as sent, so that a change of transposition cannot strand it
uint8_t root;          // the sounding note that it stands for, from which bends count
int8_t extra_semitones, octave_semitones;
uint8_t last_velocity;
int16_t bend_q8;  // smoothed, in semitones
int16_t sent_bend_q8;
uint8_t sent_expression;
uint8_t readings_since_control;
bool expression_is_next;
bool interrupted;  // by a replay or a mute, so a note that began meanwhile has not been sent
uint8_t current_scene;
bool is_muted;

int8_t scene_semitones() {
  const auto* scenes = reinterpret_cast<const uint8_t*>(midi::kSceneTransposes);
  return midi::kScenes > 1 ? int8_t(pgm_read_byte(scenes + current_scene)) : midi::kTranspose;
}

uint8_t scene_program() {
  return midi::kScenes > 1 ? pgm_read_byte(&midi::kScenePrograms[current_scene]) : midi::kProgram;
}

void send_program() {
  if (scene_program()) midi::send(midi::kProgramChange, scene_program() - 1);
}

void send_bend() {
  constexpr int16_t kStepsQ8 = 8192 / midi::kBendRange;
  const uint16_t value = lesser<int16_t>(8192 + (int32_t{bend_q8} * kStepsQ8 >> 8), 16383);
  midi::send(midi::kBend, value & 0x7F, value >> 7);
  sent_bend_q8 = bend_q8;
  if (midi::kHasParts) parts::bend(value - midi::kBendCentre);
}

void send_expression(uint8_t value) {
  midi::send(midi::kControlChange, midi::kExpressionController, value);
  sent_expression = value;
  if (midi::kHasParts) parts::express(value);
}

// A drone goes with the line to another key, but not to another octave.
int8_t drone_shift() {
  return midi::kTranspose % 12 +
         int8_t(scene_semitones() - midi::kTranspose + extra_semitones) % 12;
}

// A note's bend and expression go first, so that it never sounds with those of the note before.
// With `overlap` that note ends after this one begins, which a monophonic synthesizer plays legato.
// The bend then goes last, or it would pull the old key back while that is still held.
void strike(uint8_t note, uint8_t velocity, int16_t start_bend_q8, uint8_t expression,
            bool overlap) {
  const int16_t transposed = note + scene_semitones() + extra_semitones + octave_semitones;
  const bool playable = transposed >= 0 && transposed <= 127 && !performer::muted();
  if (!overlap || !playable || transposed == key) performer::release();
  if (performer::muted()) last_velocity = velocity;  // the replay keeps these notes too
  if (!playable) return;
  root = note;
  bend_q8 = start_bend_q8;
  const bool bends = midi::kPitchBend && bend_q8 != sent_bend_q8;
  overlap = overlap && key != kNoKey;
  if (bends && !overlap) send_bend();
  if (midi::kExpressionController) send_expression(expression);
  midi::send(midi::kNoteOn, transposed, velocity);
  if (overlap) performer::release();
  if (bends && overlap) send_bend();
  key = transposed;
  last_velocity = velocity;
  if (midi::kHasParts) parts::strike(note, transposed - note, drone_shift(), velocity, overlap);
}

bool is_clear(const Reading& reading) {
  const uint8_t least_q8 = reading.flags & Reading::kGliding ? kGlideClarityQ8 : kBendClarityQ8;
  return reading.pitch_q8 && reading.clarity_q8 >= least_q8;
}

bool bend_reaches(const Reading& reading, uint8_t note) {
  return distance<uint16_t>(reading.pitch_q8, note << 8) <= kMostBendQ8;
}

int16_t bend_of(const Reading& reading, uint8_t note, int16_t otherwise_q8) {
  if (!is_clear(reading) || !bend_reaches(reading, note)) return otherwise_q8;
  return clamp<int16_t>(reading.pitch_q8 - (note << 8), -kFullBendQ8, kFullBendQ8);
}

// With bends, a glide keeps its note as far as they reach, and then goes on from the nearest.
// Returns the note to strike, or 0.
uint8_t next_note(const Reading& reading) {
  const bool onset = (reading.flags & Reading::kOnset) || interrupted;
  if (!midi::kPitchBend || !(reading.flags & Reading::kGliding) || key == kNoKey || interrupted)
    return onset ? reading.note : 0;
  if (bend_reaches(reading, root)) return 0;
  if (onset) return reading.note;
  const uint8_t note = nearest_allowed_note(reading.pitch_q8);
  return is_clear(reading) && in_range(note) && note != root ? note : 0;
}

void shape(const Reading& reading) {
  if (midi::kPitchBend) bend_q8 += (bend_of(reading, root, bend_q8) - bend_q8) / 2;
  if (readings_since_control < kReadingsPerControl) ++readings_since_control;
  if (readings_since_control < kReadingsPerControl || !port::idle()) return;

  const uint8_t expression = dynamics::expression(reading.level);
  const bool bends = midi::kPitchBend && distance(bend_q8, sent_bend_q8) >= kLeastBendQ8;
  const bool swells =
      midi::kExpressionController && distance(expression, sent_expression) >= kLeastExpression;
  if (!bends && !swells) return;
  if (swells && (expression_is_next || !bends)) {
    send_expression(expression);
  } else {
    send_bend();
  }
  expression_is_next = !expression_is_next;
  readings_since_control = 0;
}

void finish_reading() {
  if (midi::kHasParts) parts::play();
  if (midi::kRepeatsSetup && midi::kPitchBend) setup::send_ranges();
}

}  // namespace

void performer::start() {
  midi::send(midi::kControlChange, midi::kAllNotesOff, 0);
  send_program();
  if (midi::kHasParts) parts::start();
  if (!midi::kPitchBend) return;
  for (uint8_t step = 0; step < setup::kRangeSteps; ++step) setup::send_range_step(step);
  send_bend();
}

void performer::follow(const Reading& reading) {
  if (midi::kHasParts) parts::refill_budget();
  if (midi::kRepeatsSetup && setup::is_due(reading)) repeat_setup();
  if (!midi::kFixedVelocity) dynamics::update(reading);
  if (!reading.note) {
    release();
  } else if (const uint8_t note = next_note(reading)) {
    const uint8_t velocity = midi::kFixedVelocity ? midi::kFixedVelocity : dynamics::velocity();
    const bool slurred = reading.flags & (Reading::kSlurred | Reading::kGliding);
    strike(note, velocity, bend_of(reading, note, 0), dynamics::expression(reading.level),
           midi::kLegato && slurred);
  } else if (key != kNoKey && (midi::kPitchBend || midi::kExpressionController)) {
    shape(reading);
  }
  interrupted = false;
  finish_reading();
}

void performer::pass_time() {
  if (midi::kHasParts) parts::refill_budget();
  finish_reading();
}

void performer::repeat_setup() {
  if (!midi::kRepeatsSetup) return;
  send_program();
  if (midi::kHasParts) parts::repeat_programs();
  if (midi::kPitchBend) setup::repeat_ranges();
}

void performer::shift(int8_t semitones) { extra_semitones = semitones; }

void performer::shift_octaves(int8_t semitones) { octave_semitones = semitones; }

void performer::play(uint8_t note, uint8_t velocity) {
  strike(note, velocity, 0, velocity, false);
  interrupted = true;
}

void performer::release() {
  if (key == kNoKey) return;
  midi::send(midi::kNoteOff, key, midi::kReleaseVelocity);
  key = kNoKey;
  if (midi::kHasParts) parts::release();
}

uint8_t performer::velocity() { return last_velocity; }

void performer::next_scene() {
  if (midi::kScenes == 1) return;
  const uint8_t before = scene_program();
  if (++current_scene == midi::kScenes) current_scene = 0;
  if (scene_program() != before) send_program();
  if (midi::kHasParts) parts::enter(current_scene);
}

uint8_t performer::scene() { return midi::kScenes > 1 ? current_scene : 0; }

void performer::mute(bool on) {
  if (on == is_muted) return;
  is_muted = on;
  interrupted = true;
  release();
  if (midi::kHasParts) parts::silence();
}

bool performer::muted() { return midi::kMutes && is_muted; }
