// Measurements that show faults in the wiring, made once at power-up.
#pragma once

#include <stdint.h>

// ADC codes, against the board's reference.
struct Wiring {
  uint16_t bandgap;  // the chip's own 1.1 V, which so gives the reference's voltage
  uint16_t pulled;   // the pin with its pull-up on, which lifts it far only if nothing drives it
  uint16_t drained;  // the pin once the ADC has carried off the charge that the pull-up left
  uint16_t chosen;   // no code: ADMUX's REFS bits, over the gain that reference::choose() gave
};

// Chooses the reference. Takes up to 0.6 s, and leaves the ADC off.
Wiring measure_wiring();
