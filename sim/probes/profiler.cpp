// Samples the program counter, to show where the cycles go.
#include <map>

#include "board.h"

namespace sim {
namespace {

class Profiler : public Part {
 public:
  Profiler(Board& board, const Options&) : chip_(board.chip) { alarm_.at(0); }

  void finish() override {
    for (const auto& [place, cycles] : spent_)
      emit("spent", chip_.now(), format("%u %d %d", place.first, place.second, cycles));
  }

 private:
  static constexpr int kEvery = 251;  // a prime, so that it beats with no loop

  // With the probe's last mark, which tells the detector's share of inlined code from the screen's.
  void sample() {
    constexpr Address kGpior0 = 0x3E;
    const avr_t& avr = *chip_.avr();
    if (avr.state == cpu_Running) spent_[{avr.pc, chip_.reg(kGpior0)}] += kEvery;
    alarm_.at_cycle(alarm_.due() + kEvery);
  }

  Chip& chip_;
  Alarm alarm_{chip_, [this] { sample(); }};
  std::map<std::pair<unsigned, int>, int> spent_;
};

const Fitting kProfilerFitting = Fitting::of<Profiler>("profile");

}  // namespace
}  // namespace sim
