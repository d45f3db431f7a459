#include "chip/aref.h"

#include <cmath>

#include "events.h"

namespace sim {
namespace {

constexpr double kLadderOhms = 32000;
constexpr double kMostMilliamps = 2;  // 4.7 kilohms pass a fifth of this

}  // namespace

Aref::Aref(const Options& options, double now_s)
    : supply_mv_(options.number("aref_mv", 0)),
      supply_ohms_(options.has("aref_mv") ? options.number("aref_ohms", 0) : INFINITY),
      supply_from_s_(options.number("aref_from_s", now_s)),
      farads_(options.number("aref_farads", 100e-9)),
      millivolts_(options.number("aref_held_mv", 0)),
      at_s_(now_s) {}

void Aref::set(double now_s, double internal_mv, bool converting) {
  advance(now_s);
  internal_mv_ = internal_mv;
  converting_ = converting;
  if (internal_mv && std::abs(internal_mv - supply_mv_) > kMostMilliamps * supply_ohms_) {
    fault(now_s, "an internal reference is shorted to the AREF wire");
  }
}

double Aref::millivolts(double now_s) {
  advance(now_s);
  return millivolts_;
}

void Aref::advance(double to_s) {
  const double ohms = to_s < supply_from_s_ ? INFINITY : supply_ohms_;
  if (ohms == 0) {
    millivolts_ = supply_mv_;
  } else if (internal_mv_) {
    millivolts_ = internal_mv_;
  } else if (const double siemens = 1 / ohms + (converting_ ? 1 / kLadderOhms : 0)) {
    const double goal_mv = supply_mv_ / ohms / siemens;
    millivolts_ = goal_mv + (millivolts_ - goal_mv) * std::exp((at_s_ - to_s) * siemens / farads_);
  }
  at_s_ = to_s;
}

}  // namespace sim
