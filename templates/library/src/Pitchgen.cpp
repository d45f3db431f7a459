// The side that a sketch sees. All else is in the namespace pitchgen.

#include "Pitchgen.h"

namespace pitchgen {
#include "library/config.h"
#include "library/converter.h"
#include "library/listener.h"
#include "library/messages.h"
}  // namespace pitchgen

using namespace pitchgen;

PitchgenClass Pitchgen;

// Before setup(), where a sketch may call the plain analogRead(). The brackets pass the macro by.
PitchgenClass::PitchgenClass() { (analogReference)(converter::choose_reference()); }

void PitchgenClass::begin() {
  if (!listener::running()) listener::start();
}

void PitchgenClass::end() {
  if (listener::running()) listener::stop();
}

void messages::deliver() { Pitchgen.update(); }

void PitchgenClass::update() {
  constexpr uint8_t kNoteOff = 0x80 | library::kChannel, kNoteOn = 0x90 | library::kChannel;
  // No more than wait now, or a slow callback and a stream of bends would never let this return.
  uint8_t left = messages::waiting();
  for (messages::Message message; left && messages::take(message); left -= min(left, 2)) {
    if (midi_) midi_(message.status, message.first, message.second);
    if (message.status == kNoteOn && noteOn_) noteOn_(message.first, message.second);
    if (message.status == kNoteOff && noteOff_) noteOff_(message.first);
  }
}

uint8_t PitchgenClass::note() {
  const uint8_t sounding = listener::sound().note;
  return sounding ? sounding + library::kTranspose : 0;
}

float PitchgenClass::frequency() {
  const listener::Sound sound = listener::sound();
  if (!sound.note) return 0;
  return library::kA4Hz * pow(2, (sound.note - 69 + sound.sharp_q12 / 4096.0) / 12);
}

int PitchgenClass::cents() { return (listener::sound().sharp_q12 * 100L + 2048) >> 12; }

uint8_t PitchgenClass::level() { return listener::sound().loudness; }

unsigned long PitchgenClass::lostSamples() { return listener::lost_samples(); }

int PitchgenClass::analogRead(uint8_t pin) {
  if (!listener::running()) return ::analogRead(pin);

  // A loop that did nothing else would take a quarter of the microphone's samples.
  constexpr unsigned long kApartUs = 1000;
  static unsigned long last_us;
  const unsigned long since_us = micros() - last_us;
  if (since_us < kApartUs) delayMicroseconds(kApartUs - since_us);
  last_us = micros();

  if (pin >= A0) pin -= A0;
#ifdef analogPinToChannel
  pin = analogPinToChannel(pin);
#endif
  return listener::read_channel(pin);
}
