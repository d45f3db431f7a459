// The serial port of a board with a separate USB chip, on a pseudo-terminal and paced to the wall
// clock.
//
// A pseudo-terminal has no DTR line, so the board resets when the port is opened, and when a byte
// comes or the speed is changed while the bootloader is not listening. It stands still while the
// port is closed, and the audio begins anew with the application: whoever opens the port hears all
// of it.
#include <unistd.h>

#include <utility>

#include "board.h"
#include "serial/terminal.h"
#include "wall_clock.h"

namespace sim {
namespace {

class SerialPort : public Part {
 public:
  SerialPort(Board& board, const Options& options)
      : board_(board), lead_s_(options.number("lead_s")) {
    board.chip.outlive_crashes();  // half an upload leaves half a program
    board.chip.on_reset([this](Reset cause) { was_reset(cause); });
    board.uart.on_sent([this](const Frame& frame) { sent(frame); });
    emit("port", board.now(), terminal_.path());
    ticking_.after(0);
  }

 private:
  static constexpr double kTick = 0.001;
  static constexpr double kStreamBaud = 250000;

  void sent(const Frame& frame) {
    unsent_.push_back(frame.byte);
    if (in_bootloader_) {
      hurry_until_s_ = frame.end_s + kTick;
    } else if (frame.baud > kStreamBaud && board_.now() < hurry_until_s_) {
      // A recorder needs no silence to settle in, and its stream must keep time.
      board_.audio.replay_at(hurry_until_s_ = board_.now());
    }
  }

  void tick() {
    terminal_.write(std::exchange(unsent_, {}));
    // The Mega's bootloader leaves by a jump, and optiboot by the watchdog.
    if (in_bootloader_ && !board_.chip.in_bootloader()) start_application();
    if (board_.now() < hurry_until_s_) wall_.set(board_.now());
    if (!terminal_.wait(wall_.ahead_s(board_.now())) || !open_before_) {
      await_opening();
    } else {
      take_input();
    }
    ticking_.after(kTick);
  }

  void await_opening() {
    if (open_before_) {
      emit("closed", board_.now());
      terminal_.drop_output();
    }
    flush_events();
    while (!terminal_.wait(0)) {
      if (terminal_.read().empty()) usleep(5000);
    }
    open_before_ = true;
    wall_.set(board_.now());
    emit("opened", board_.now());
    board_.chip.reset(Reset::kExternal);
  }

  void take_input() {
    const auto bytes = line_free_s_ > board_.now() ? std::vector<uint8_t>() : terminal_.read();
    // The new speed gives away a closing and an opening that came too close together to be seen.
    const speed_t earlier = std::exchange(speed_, terminal_.speed());
    if (!in_bootloader_ && (!bytes.empty() || speed_ != earlier)) {
      board_.chip.reset(Reset::kExternal);
    }
    if (bytes.empty()) return;
    // An uploader at the other bootloader's speed must fail, as it would on a board.
    const double baud = speed_ == B57600 ? 57600 : 115200;
    line_free_s_ = board_.now();
    for (const uint8_t byte : bytes) board_.uart.receive({byte, line_free_s_ += 10 / baud, baud});
    hurry_until_s_ = line_free_s_ + kTick;
  }

  void was_reset(Reset cause) {
    hurry_until_s_ = 0;
    if (in_bootloader_ && cause == Reset::kWatchdog) start_application();
    in_bootloader_ = cause == Reset::kExternal;
  }

  void start_application() {
    in_bootloader_ = false;
    if (board_.chip.is_blank()) {
      emit("blank", board_.now());
      board_.chip.avr()->state = cpu_Crashed;  // or it would slide through empty flash for ever
      return;
    }
    emit("application", board_.now());
    hurry_until_s_ = board_.now() + lead_s_;
    board_.audio.replay_at(hurry_until_s_);
  }

  Board& board_;
  const double lead_s_;
  const Terminal terminal_;
  Alarm ticking_{board_.chip, [this] { tick(); }};
  WallClock wall_;
  double hurry_until_s_ = 0, line_free_s_ = 0;
  std::vector<uint8_t> unsent_;
  speed_t speed_ = B0;
  bool open_before_ = false, in_bootloader_ = false;
};

const Fitting kSerialPortFitting = Fitting::of<SerialPort>("serial_port");

}  // namespace
}  // namespace sim
