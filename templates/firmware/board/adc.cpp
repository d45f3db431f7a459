#include "board/adc.h"

#include <avr/interrupt.h>
#include <avr/io.h>

#include "board/config.h"
#include "board/probe.h"
#include "dsp/samples.h"

void adc::start() {
  board::select_adc(board::kAdcChannel);
  board::disconnect_digital_input();
  ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADATE) | _BV(ADIE) | board::kAdcPrescalerLog2;
}

#ifdef ARDUINO
constexpr bool kSparesEeprom = true;
#else
constexpr bool kSparesEeprom = false;
#endif

// samples::put(ADC), in 42 cycles with entry and return. Registers wait in I/O registers, at half
// the cost of the stack: two of them are the EEPROM's, which nothing else may therefore use. An
// Arduino sketch may, so there those two go on the stack, for 4 cycles more.
ISR(ADC_vect, ISR_NAKED) {
  asm volatile(
      R"(
      out  %[keep24], r24
  .if %[spares]
      push r30
      push r31
  .else
      out  %[keep30], r30
      out  %[keep31], r31
  .endif
      in   r24, __SREG__
      lds  r30, %[head]
      inc  r30
      andi r30, %[mask]
      lds  r31, %[tail]
      cp   r30, r31
      breq 2f
      sts  %[head], r30
      dec  r30
  .if %[mask] < 127        ; at 127 the shift drops the top bit
      andi r30, %[mask]
  .endif
      ldi  r31, 0
      lsl  r30
  .if %[mask] > 127
      rol  r31
  .endif
      subi r30, lo8(-(%[ring]))
      sbci r31, hi8(-(%[ring]))
      out  __SREG__, r24
      lds  r24, %[low]     ; ADCL first: reading it locks ADCH
      st   Z+, r24
      lds  r24, %[low] + 1
      st   Z, r24
  1:
  .if %[spares]
      pop  r31
      pop  r30
  .else
      in   r31, %[keep31]
      in   r30, %[keep30]
  .endif
      in   r24, %[keep24]
      reti
  2:  out  __SREG__, r24
      ldi  r24, %[lost]
      out  %[probe], r24
      rjmp 1b
  )" ::[head] "i"(&samples::head),
      [tail] "i"(&samples::tail), [ring] "i"(samples::ring), [mask] "n"(int{samples::kMask}),
      [low] "n"(_SFR_MEM_ADDR(ADCL)), [lost] "n"(probe::kSampleLost),
      [probe] "I"(_SFR_IO_ADDR(GPIOR0)), [keep24] "I"(_SFR_IO_ADDR(GPIOR2)),
      [keep30] "I"(_SFR_IO_ADDR(EEDR)), [keep31] "I"(_SFR_IO_ADDR(EEARL)),
      [spares] "n"(int{kSparesEeprom}));
}
