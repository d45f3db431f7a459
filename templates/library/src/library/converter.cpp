#include "library/converter.h"

#include <util/delay.h>

#include "board/adc.h"
#include "board/chip.h"
#include "board/reference.h"
#include "dsp/input.h"
#include "dsp/samples.h"
#include "library/config.h"

namespace {

using library::kSampleUs;

// Written whole, since changing one bit of ADCSRA would also clear a waiting ADIF.
constexpr uint8_t kFreeRunning = _BV(ADEN) | _BV(ADATE) | board::kAdcPrescalerLog2;
constexpr uint8_t kSlowest = 7;

// Takes conversions as they end, and notices if it was ever kept away for most of one.
class Watch {
 public:
  uint16_t next_code() {
    do {
      look();
    } while (bit_is_clear(ADCSRA, ADIF));
    ADCSRA = kFreeRunning | _BV(ADIF);
    return ADC;
  }

  // After next_code() a conversion has begun, so this chooses for the one after it. The datasheet
  // allows the change from one ADC clock into a conversion.
  void select_next_but_one(uint8_t channel) {
    _delay_us(kSampleUs * 2.0 / 13);
    board::select_adc(channel);
  }

  bool was_away() const { return was_away_; }

 private:
  static constexpr uint8_t kLongestTicks = kSampleUs * 3 / 16;  // of 4 us

  void look() {
    const uint8_t now = TCNT0;
    was_away_ |= uint8_t(now - then_) > kLongestTicks;
    then_ = now;
  }

  uint8_t then_ = TCNT0;
  bool was_away_ = false;
};

}  // namespace

uint8_t converter::choose_reference() {
  input::set_gain(reference::choose());
  return board::adc_reference >> REFS0;
}

void converter::start() {
  ADCSRA |= _BV(ADIF);  // clears it, which analogRead() does not
  adc::start();
}

void converter::stop() {
  ADCSRA = 0;  // ends the conversion that is under way
  ADCSRA = _BV(ADEN) | _BV(ADIF) | kSlowest;
}

converter::Loan converter::borrow(uint8_t channel) {
  Watch watch;
  ADCSRA = kFreeRunning;
  if (bit_is_set(ADCSRA, ADIF)) samples::put(watch.next_code());  // of unknown age
  samples::put(watch.next_code());
  watch.select_next_but_one((channel & 7) | (channel & 8) << 2);
  const uint16_t before = watch.next_code();
  watch.select_next_but_one(board::kAdcChannel);
  const uint16_t borrowed = watch.next_code(), after = watch.next_code();
  if (!watch.was_away()) {  // or else these are left as a gap
    samples::put(before);
    samples::put((before + after) / 2);
    samples::put(after);
  }
  ADCSRA = kFreeRunning | _BV(ADIE);
  return {borrowed, watch.was_away()};
}
