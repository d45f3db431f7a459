// Streams every conversion of the ADC to the serial port. pitchgen/devices/recorder/frames.py reads
// it.
//
// A frame:  A5 5A | its number, 32 bits | the wiring, a group | 128 groups of samples | CRC-16
// A group is four 10-bit codes: their low bytes, then their top bits with the first code's lowest.
// The number is little-endian. The CRC is XMODEM's, big-endian, of all that follows A5 5A.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <util/crc16.h>

#include "board/chip.h"
#include "line.h"
#include "wiring.h"

namespace {

constexpr uint8_t kGroups = 128;
constexpr uint32_t kFrameBytes = 2 + 4 + 5 + 5 * kGroups + 2;
static_assert(kFrameBytes * 10 * (F_CPU / line::kBaud) <
                  4UL * kGroups * (13 << board::kAdcPrescalerLog2),
              "the line must outrun the ADC, which it does by 1.9% at the fastest rate");

// While a frame's other 13 bytes go out, 10 samples come at the fastest rate.
constexpr uint8_t kRingSize = 64;
volatile uint16_t ring[kRingSize];
volatile uint8_t stored;  // counts, modulo 256
uint8_t taken;
uint16_t crc;

uint16_t next_sample() {
  // A sample that comes between the test and the sleep waits for the next, and no longer.
  while (stored == taken) sleep_cpu();
  return ring[taken++ % kRingSize];
}

void send(uint8_t byte) {
  line::send(byte);
  crc = _crc_xmodem_update(crc, byte);
}

template <typename NextCode>
void send_group(NextCode next_code) {
  uint8_t top_bits = 0;
  for (uint8_t i = 0; i < 4; ++i) {
    const uint16_t code = next_code();
    send(code);
    top_bits = top_bits >> 2 | uint8_t(code >> 8) << 6;
  }
  send(top_bits);
}

void send_frame(uint32_t number, const Wiring& wiring) {
  send(0xA5);
  send(0x5A);
  crc = 0;
  for (uint8_t i = 0; i < 4; ++i, number >>= 8) send(number);
  const uint16_t measured[] = {wiring.bandgap, wiring.pulled, wiring.drained, wiring.chosen};
  send_group([next = measured]() mutable { return *next++; });
  for (uint8_t group = 0; group < kGroups; ++group) send_group(next_sample);
  const uint16_t sum = crc;
  send(sum >> 8);
  send(sum);
}

}  // namespace

ISR(ADC_vect) {
  const uint8_t at = stored;
  ring[at % kRingSize] = ADC;
  stored = at + 1;
}

int main() {
  line::start();
  sei();
  const Wiring wiring = measure_wiring();

  // As the instrument runs it.
  board::select_adc(board::kAdcChannel);
  ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADATE) | _BV(ADIE) | board::kAdcPrescalerLog2;
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
  for (uint32_t number = 0;; ++number) send_frame(number, wiring);
}
