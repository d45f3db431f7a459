// The firmware's main loop with a stand-in for the detector, to measure ui/ alone.
//
// It plays random notes of the range with vibrato, four a second. Pins that the tests pull low
// choose the rest: A1 and A3 what the probe's marks enclose, and A0 a detector's load.

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <util/delay.h>

#include "board/probe.h"
#include "board/uart.h"
#include "dsp/config.h"
#include "midi/performer.h"
#include "ui/ui.h"

namespace {

enum Enclosed : uint8_t { kSlice = _BV(1) | _BV(3), kObserve = _BV(3), kIdle = _BV(1) };

constexpr uint8_t kHopsPerNote = 75;
constexpr uint16_t kHopUs = 3328;

volatile bool hop_due;

Reading next_reading() {
  static uint8_t hop, note;
  static uint16_t random = 1;
  if (++hop == kHopsPerNote) hop = 0;
  if (hop == 1) {
    random = random * 25173 + 13849;
    note = dsp::kLowestNote + (random >> 8) % (dsp::kHighestNote - dsp::kLowestNote + 1);
  }
  if (hop == 0 || hop > kHopsPerNote - 10) return {0, 0, 50, 0, Reading::kGated};
  const int8_t vibrato_q8 = 4 * (hop % 50 < 25 ? hop % 50 : 50 - hop % 50) - 50;
  const uint8_t flags = hop == 1 ? Reading::kOnset | Reading::kClipped : 0;
  return {static_cast<uint16_t>((note << 8) + vibrato_q8), 255, static_cast<uint8_t>(170 - hop / 2),
          note, flags};
}

__attribute__((always_inline)) inline void mark_if(bool wanted, probe::Mark mark) {
  if (wanted) probe::mark(mark);
}

}  // namespace

ISR(TIMER2_COMPA_vect) { hop_due = true; }

int main() {
  PORTC = _BV(0) | kSlice;
  uart::start();
  sei();
  ui::start();
  TCCR2A = _BV(WGM21);
  TCCR2B = _BV(CS22) | _BV(CS21);  // 16 us a count
  OCR2A = kHopUs / 16 - 1;
  TIMSK2 = _BV(OCIE2A);
  sleep_enable();

  for (;;) {
    const uint8_t enclosed = PINC & kSlice;
    hop_due = false;
    if (bit_is_clear(PINC, 0)) _delay_us(0.72 * kHopUs);

    const Reading reading = next_reading();
    if (!ui::replaying()) performer::follow(reading);
    mark_if(enclosed == kObserve, probe::kWorkBegins);
    ui::observe(reading);
    probe::mark(probe::kWorkEnds);

    for (bool more = true; more && !hop_due;) {
      mark_if(enclosed == kSlice, probe::kWorkBegins);
      more = ui::work();
      probe::mark(probe::kWorkEnds);
    }
    if (enclosed == kIdle && !hop_due) {
      probe::mark(probe::kWorkBegins);
      const bool more = ui::work();
      mark_if(!more, probe::kWorkEnds);
    }
    probe::mark(probe::kReading);
    while (!hop_due) sleep_cpu();
  }
}
