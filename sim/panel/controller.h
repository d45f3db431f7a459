// Sitronix's ST7735 behind a 128 x 160 glass, as its datasheet describes it.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace sim::panel {

constexpr int kGlassColumns = 128, kGlassRows = 160;
constexpr uint16_t kWhite = 0xFFFF;  // the glass lets the backlight through until it is driven

// How a module's maker has put the chip and the glass together.
struct Module {
  int column_offset, row_offset;  // the memory that lies beyond each edge of the glass
  bool bgr;                       // the order of the colour filters
};

class Controller {
 public:
  // `changed` is told of a pixel of the glass that may look different, or of -1 for all of them.
  Controller(const Module& module, double power_up_s, std::function<void(int)> changed);

  void reset_pin(double now, bool low);
  void command(double now, uint8_t code);
  void data(double now, uint8_t byte);

  // As RGB 5-6-5. Pixels count along the rows, in the order of the chip's memory.
  uint16_t shown(int pixel) const;

 private:
  struct Span {
    int first, last;
  };

  void reset(double now, const char* cause);
  void wait(double now, const char* cause);
  void take_parameters(double now);
  void take_span(double now, Span& span, bool along_rows);
  void take_pixel(double now);
  void store(uint16_t rgb);
  bool exchanged() const;

  const Module module_;
  const int columns_, rows_;
  const std::function<void(int)> changed_;
  std::vector<uint16_t> memory_;

  bool in_reset_ = false;
  double reset_fell_s_ = 0;
  double waiting_since_s_ = 0;
  const char* waiting_after_ = "";

  bool asleep_ = true, on_ = false, inverted_ = false;
  uint8_t access_ = 0;  // MADCTL
  uint8_t format_ = 6;  // COLMOD
  Span xs_{}, ys_{};
  int x_ = 0, y_ = 0;

  uint8_t command_ = 0;
  std::array<uint8_t, 4> bytes_{};
  size_t count_ = 0;
};

}  // namespace sim::panel
