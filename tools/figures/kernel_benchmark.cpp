// Times one call of KERNEL, or else of update_differences, on the samples and sums in samples.h.
// Then it sends the sums as pitch bends.

#include <avr/io.h>

#include "detectors/streaming/difference.h"
#include "dsp/kernel.h"
#include "samples.h"

namespace {

void send(uint8_t byte) {
  loop_until_bit_is_set(UCSR0A, UDRE0);
  UDR0 = byte;
}

void send_12_bits(uint16_t value) {
  send(0xE0);
  send(value & 127);
  send(value >> 7 & 31);
}

}  // namespace

int main() {
  UBRR0 = 31;
  UCSR0B = _BV(TXEN0);
  uint8_t* const block = samples + sizeof samples - COUNT;

  GPIOR0 = 1;
  asm volatile("" ::"r"(block), "r"(sums) : "memory");
#ifdef KERNEL
  kernel::KERNEL(block, block - FIRST_LAG, COUNT / kernel::kRun, LAGS / kernel::kGroup, sums);
#else
  sums[LAGS] = streaming::update_differences(block, COUNT, FIRST_LAG, LAGS, KEEP_Q8, sums);
#endif
  asm volatile("" ::: "memory");
  GPIOR0 = 2;

  for (const uint24_t sum : sums) {
    send_12_bits(sum);
    send_12_bits(sum >> 12);
  }
  for (;;) {
  }
}
