// Wires a panel to the board, and logs what its glass shows.
//
// "panel=FILE" gets a Change for each pixel that changes before "panel_film_s", and after those the
// changes that lead to the last picture. The glass starts white.
#include <fstream>

#include "board.h"
#include "panel/controller.h"
#include "panel/i2c.h"

namespace sim::panel {
namespace {

struct __attribute__((packed)) Change {
  double seconds;
  uint16_t pixel, rgb;
};

constexpr double kSeesawBootS = 0.1;

class Breakout : public Part {
 public:
  Breakout(Board& board, const Options& options)
      : board_(board),
        select_(board.pins.named(options.text("panel_cs"))),
        data_(board.pins.named(options.text("panel_dc"))),
        fastest_hz_(options.number("panel_fastest_hz")),
        film_s_(options.number("panel_film_s")),
        controller_(module(options), board.chip.power_up_s(), [this](int pixel) { film(pixel); }),
        i2c_(board.chip, bus(options)),
        log_(options.text("panel"), std::ios::binary) {
    if (options.has("panel_sd_cs")) card_select_ = board.pins.named(options.text("panel_sd_cs"));
    if (options.has("panel_seesaw")) {
      seesaw_.emplace();
      controller_.reset_pin(board.now(), true);
    } else if (options.has("panel_reset")) {
      // A resistor on the module holds an undriven reset high.
      board.pins.on_change(board.pins.named(options.text("panel_reset")), [this](Level level) {
        controller_.reset_pin(board_.now(), level == Level::kLow);
      });
    }
    for (const Pin pin : {select_, data_}) {
      board.pins.on_change(pin, [this](Level) {
        if (board_.spi.busy()) fault(board_.now(), "the panel's CS or D/C changed within a byte");
      });
    }
    board.spi.on_sent([this](uint8_t byte) { receive(byte); });
  }

  void finish() override {
    log_all();
    if (!log_.flush()) throw std::runtime_error("cannot write the panel's film: is the disk full?");
  }

 private:
  static Module module(const Options& options) {
    return {static_cast<int>(options.number("panel_column_offset")),
            static_cast<int>(options.number("panel_row_offset")), options.has("panel_bgr")};
  }

  I2c::Bus bus(const Options& options) {
    const auto answers = [this](uint8_t address) {
      const bool booted = board_.now() - board_.chip.power_up_s() >= kSeesawBootS;
      return seesaw_ && booted && address == Seesaw::kAddress;
    };
    const auto deliver = [this](const std::vector<uint8_t>& message) {
      seesaw_->receive(message);
      controller_.reset_pin(board_.now(), seesaw_->holds_reset());
      film(-1);
    };
    return {options.has("panel_i2c_stuck"), answers, deliver};
  }

  void receive(uint8_t byte) {
    const double now = board_.now();
    const Spi& spi = board_.spi;
    if (board_.pins.level(select_) != Level::kLow) return;
    if (board_.chip.hz() / spi.divider() > fastest_hz_) return;
    if (card_select_ && board_.pins.level(*card_select_) != Level::kHigh) {
      fault(now, "the SD card's chip select was not held high while the panel had the bus");
    }
    if (spi.lsb_first() || spi.mode() == 1 || spi.mode() == 2) {
      return fault(now, "the panel reads on the clock's rising edge, most significant bit first");
    }
    const Level kind = board_.pins.level(data_);
    if (kind == Level::kFloating) return fault(now, "the panel's D/C pin is not driven");
    kind == Level::kLow ? controller_.command(now, byte) : controller_.data(now, byte);
  }

  void film(int pixel) {
    if (board_.now() >= film_s_) return;
    pixel < 0 ? log_all() : log(pixel);
  }

  void log_all() {
    for (size_t pixel = 0; pixel < logged_.size(); ++pixel) log(pixel);
  }

  void log(uint16_t pixel) {
    const bool dark = seesaw_ && !seesaw_->backlight();
    const Change change{board_.now(), pixel, dark ? uint16_t{0} : controller_.shown(pixel)};
    if (change.rgb == logged_[pixel]) return;
    logged_[pixel] = change.rgb;
    log_.write(reinterpret_cast<const char*>(&change), sizeof change);
  }

  Board& board_;
  const Pin select_, data_;
  std::optional<Pin> card_select_;
  const double fastest_hz_, film_s_;
  std::optional<Seesaw> seesaw_;
  Controller controller_;
  I2c i2c_;
  std::ofstream log_;
  std::vector<uint16_t> logged_ = std::vector<uint16_t>(kGlassColumns * kGlassRows, kWhite);
};

const Fitting kPanelFitting = Fitting::of<Breakout>("panel");

}  // namespace
}  // namespace sim::panel
