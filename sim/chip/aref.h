// The AREF pin: its 100 nF, whatever is wired to it, and the chip's own references, which are
// switched onto it.
#pragma once

#include "options.h"

namespace sim {

class Aref {
 public:
  // `aref_mv` is wired to the pin through `aref_ohms` from `aref_from_s` on; without it, nothing
  // is. The capacitor, of `aref_farads`, starts at `aref_held_mv`.
  Aref(const Options& options, double now_s);

  // From now on. `internal_mv` is 0 for the external setting. The ADC's ladder loads the pin only
  // while it converts, which is the least that is known of it.
  void set(double now_s, double internal_mv, bool converting);

  double millivolts(double now_s);

 private:
  void advance(double to_s);

  const double supply_mv_, supply_ohms_, supply_from_s_, farads_;
  double millivolts_, at_s_, internal_mv_ = 0;
  bool converting_ = false;
};

}  // namespace sim
