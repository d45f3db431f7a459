// The ADC, timed from the datasheet. simavr's converts when the result is read, scales
// by 1023, and from version 1.7 runs at the wrong rate.
#pragma once

#include "audio.h"
#include "chip/aref.h"
#include "chip/chip.h"
#include "chip/pins.h"

namespace sim {

class Adc {
 public:
  // The microphone is on `channel`, or on them all, behind `source_ohms`, which is infinite for an
  // open pin.
  Adc(Chip& chip, const Pins& pins, Audio& audio, const Options& options);

  // Called with each free-running code and the instant of its sample and hold.
  void on_converted(std::function<void(uint16_t code, double seconds)> handler);

  uint64_t unread() const { return unread_; }  // results that the firmware never got

  // The firmware owns up to dropping the latest result, so it is not counted twice.
  void write_off() { fresh_ = false; }

 private:
  void control(uint8_t value);
  void begin(Cycle start);
  void converted();
  double input_mv(double seconds);
  void connect_reference();
  double reference_mv();
  uint16_t aligned() const;

  Chip& chip_;
  const Pins& pins_;
  Audio& audio_;
  const std::vector<std::string> legs_;  // by channel; "-" for none
  const int channel_, bandgap_, ground_;
  const uint8_t mux5_;  // its bit of ADCSRB, if the chip has one
  const double internal_mv_, bandgap_mv_, source_ohms_;
  Aref aref_;
  double held_mv_ = 0, open_pin_mv_ = 0;
  Interrupt complete_;
  Alarm converting_{chip_, [this] { converted(); }};
  std::function<void(uint16_t, double)> listener_;
  Cycle hold_ = 0;
  int selected_ = 0;  // a channel, the bandgap or ground
  uint16_t result_ = 0;
  bool warm_ = false, locked_ = false, fresh_ = false;
  uint64_t unread_ = 0;
};

}  // namespace sim
