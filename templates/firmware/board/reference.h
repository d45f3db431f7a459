// Chooses the ADC's reference. An internal one is joined to the AREF pin inside the chip, and would
// short any supply that is wired there, so it is taken only once that pin is plainly dead.
#pragma once

#include <stdint.h>

namespace reference {

// Sets board::adc_reference, and leaves the ADC off. Returns the reference's voltage as a gain from
// codes to samples, 128 for 3.3 V. Takes 30 ms with a supply on AREF, and about 150 ms with none.
uint8_t choose();

// One conversion at 125 kHz, polled: 0.11 ms.
uint16_t convert(uint8_t channel);

}  // namespace reference
