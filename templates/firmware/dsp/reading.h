// What a detector hands on after each estimate.
#pragma once

#include <stdint.h>

struct Reading {
  enum Flag : uint8_t {
    kOnset = 1,       // `note` starts now, even if it is the note that was sounding
    kClipped = 2,     // the ADC touched a rail since the last reading
    kGated = 4,       // the level is under the noise gate
    kOutOfRange = 8,  // `pitch_q8` is periodic sound that the spec's range leaves out
    kSlurred = 16,    // with kOnset: the last note led into this one with no new attack
    kGliding = 32,    // the pitch has slid here from the last onset, with no step or attack
  };

  uint16_t pitch_q8;   // this estimate as a sounding MIDI number; 0 for none
  uint8_t clarity_q8;  // 255 is perfectly periodic
  uint8_t level;       // 16 + 16 log2(RMS in quarter ADC codes), or that of a sine of the same peak
  uint8_t note;        // the sounding MIDI note that should be on; 0 for none
  uint8_t flags;
  uint8_t confidence;  // 128 + 16 times the logit that a note should start now; 0 if not asked
  int8_t tuning_q8;    // how sharp of `a4` the player has been found to be, in semitones
};
