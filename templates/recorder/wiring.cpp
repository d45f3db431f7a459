#include "wiring.h"

#include <avr/io.h>
#include <util/delay.h>

#include "board/chip.h"
#include "board/reference.h"
#include "microphone.h"

namespace {

using reference::convert;

// The last of a hundred conversions, each after one of `between`: 21 ms.
uint16_t settled(uint8_t channel, uint8_t between) {
  uint16_t code = 0;
  for (uint8_t i = 0; i < 100; ++i) {
    convert(between);
    code = convert(channel);
  }
  return code;
}

}  // namespace

// The pin is never made an output, which would fight the microphone.
Wiring measure_wiring() {
  constexpr uint8_t kPin = board::kAdcChannel;
  Wiring wiring;
  board::disconnect_digital_input();
  const uint8_t gain_q8 = reference::choose();
  wiring.chosen = board::adc_reference << 2 | gain_q8;
  wiring.bandgap = settled(board::kBandgapChannel, board::kBandgapChannel);
  MicrophonePin::pull_up();
  wiring.pulled = settled(kPin, kPin);
  MicrophonePin::low();
  wiring.drained = settled(kPin, board::kGroundChannel);
  ADCSRA = _BV(ADIF);
  _delay_ms(330);  // a line input's 10 uF and 5 kilohms forget the pull-up
  return wiring;
}
