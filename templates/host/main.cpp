// The firmware's DSP on this machine. Reads 16-bit ADC codes from standard input, and writes a
// record for each reading: the samples taken so far, the Reading, and the MIDI bytes it caused.

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "dsp/detector.h"
#include "dsp/samples.h"
#include "midi/performer.h"
#include "midi/port.h"

namespace {

// The layout is repeated in pitchgen/simulation/host.py.
struct Record {
  uint32_t sample;
  Reading reading;
  uint8_t midi_count;
  uint8_t midi[31];
};
static_assert(sizeof(Record) == 44, "no padding");

Record record;

}  // namespace

void port::send(uint8_t byte) {
  if (record.midi_count == sizeof record.midi) std::abort();
  record.midi[record.midi_count++] = byte;
}

bool port::idle() { return true; }

int main() {
  detector::start();
  uint8_t bytes[8192];
  size_t odd = 0;  // half a code, left from the last read
  // Each piece is answered as it comes, for a listener on the other end.
  for (ssize_t got; (got = read(STDIN_FILENO, bytes + odd, sizeof bytes - odd)) > 0;) {
    const size_t count = odd + got;
    for (size_t i = 0; i + 1 < count; i += 2) {
      if (!samples::put(bytes[i] | bytes[i + 1] << 8)) std::abort();
      ++record.sample;
      while (detector::ready()) {
        if (!detector::step(record.reading)) continue;
        record.midi_count = 0;
        performer::follow(record.reading);
        std::fwrite(&record, sizeof record, 1, stdout);
      }
    }
    odd = count % 2;
    bytes[0] = bytes[count - 1];
    if (std::fflush(stdout)) return 1;
  }
}
