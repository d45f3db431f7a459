#include "usb/port.h"

#include <unistd.h>

namespace sim::usb {
namespace {

constexpr double kPortTick = 0.0005, kNever = 1e9;
// Long enough for a touch to take effect, and for Caterina's 8 s to run out.
constexpr double kRestAfterS = 1, kBootloaderRestAfterS = 9;
constexpr double kPauseS = 0.5;  // a program throws away what comes as it opens the port
// The stand-in keeps to Caterina's times.
constexpr double kEnumerationS = 0.3, kPatienceS = 8, kFarewellS = 0.5;

}  // namespace

Port::Port(Board& board, Session& session, const Options& options)
    : board_(board),
      session_(session),
      link_(options.text("usb_port")),
      lead_s_(options.number("lead_s")),
      options_(options) {
  board.chip.outlive_crashes();  // half an upload leaves half a program
  board.audio.replay_at(kNever);
  session.on_detach = [this] { withdraw(); };
  session.host.on_serial = [this](const Bytes& bytes) {
    unsent_.insert(unsent_.end(), bytes.begin(), bytes.end());
  };
  ticking_.after(0);
  if (options.has("bootloader")) return;
  if (board.chip.is_blank()) stand_in();
  board.chip.on_reset([this](Reset) {
    uint8_t* const key = &board_.chip.reg(options_.number("key_address"));
    if ((key[0] | key[1] << 8) != options_.number("key")) return;
    key[0] = 0;
    stand_in();
  });
}

void Port::tick() {
  ticking_.after(kPortTick);
  const double now = board_.now();
  const bool in_bootloader = stand_in_ || board_.chip.in_bootloader();
  if (in_bootloader) left_bootloader_s_ = now;
  if (!terminal_) {
    // The firmware gets its silence to settle in before anyone can open its port, and in a hurry.
    const bool settled = in_bootloader || now >= left_bootloader_s_ + lead_s_;
    if (!settled) return wall_.set(now);
    usleep(1e6 * std::max(0.0, wall_.ahead_s(now)));
    if (stand_in_ ? now > used_s_ + kEnumerationS : session_.idle()) offer();
    return;
  }
  terminal_->write(std::exchange(unsent_, {}));
  const bool open = terminal_->wait(wall_.ahead_s(now));
  if (!open) usleep(1e6 * std::max(0.0, wall_.ahead_s(now)));
  if (open || dtr_) used_s_ = now;
  if (session_.idle()) serve(open);
  if (stand_in_) serve_stand_in();
  if (terminal_ && now > used_s_ + (in_bootloader ? kBootloaderRestAfterS : kRestAfterS)) rest();
}

void Port::offer() {
  terminal_.emplace();
  if (symlink(terminal_->path().c_str(), link_.c_str())) {
    throw std::runtime_error("cannot make the link " + link_);
  }
  speed_ = terminal_->speed();
  used_s_ = board_.now();
  emit("port", board_.now(), link_);
  const bool in_bootloader = stand_in_ || board_.chip.in_bootloader();
  emit(in_bootloader ? "bootloader" : "application", board_.now(),
       stand_in_ ? "" : session_.host.device_id());
  flush_events();
}

void Port::withdraw() {
  if (!terminal_) return;
  unlink(link_.c_str());
  terminal_.reset();
  unsent_.clear();
  dtr_ = false;
  session_.host.read_serial(false);
  board_.audio.replay_at(kNever);
  emit("gone", board_.now());
  flush_events();
}

// Starts one transfer at most.
void Port::serve(bool open) {
  Host& host = session_.host;
  // A new speed also gives away an opening and a closing that came too close together to be seen.
  const bool retuned = terminal_->speed() != speed_;
  if (!dtr_ && (open || retuned)) {
    emit("opened", board_.now());
    host.set_dtr(dtr_ = true);
    host.read_serial(true);
    board_.audio.replay_at(board_.now() + kPauseS);
  } else if (retuned) {
    speed_ = terminal_->speed();
    host.set_baud(speed_ == B1200 ? 1200 : 57600);  // no other speed means anything to the board
  } else if (const Bytes bytes = terminal_->read(); !bytes.empty()) {
    host.write_serial(bytes);
  } else if (dtr_ && !open) {
    emit("closed", board_.now());
    host.set_dtr(dtr_ = false);
    host.read_serial(false);
    terminal_->drop_output();
    board_.audio.replay_at(kNever);
  }
}

void Port::stand_in() {
  stand_in_.emplace(board_.chip, options_.number("boot_address"), options_.text("signature"));
  board_.chip.avr()->state = cpu_Crashed;
  constexpr Address kWdtcsr = 0x60;
  board_.chip.reg(kWdtcsr) = 0;
  used_s_ = board_.now();
  leaving_s_ = used_s_ + kPatienceS;
}

void Port::serve_stand_in() {
  if (const Bytes bytes = terminal_->read(); !bytes.empty()) {
    const std::string answer = stand_in_->feed(bytes);
    terminal_->write({answer.begin(), answer.end()});
    leaving_s_ = board_.now() + (stand_in_->told_to_leave() ? kFarewellS : kPatienceS);
  }
  if (board_.now() < leaving_s_ || board_.chip.is_blank()) return;
  stand_in_.reset();
  withdraw();
  board_.chip.reset(Reset::kPowerOn);
}

void Port::rest() {
  flush_events();
  while (!terminal_->wait(0) && terminal_->speed() == speed_) usleep(5000);
  wall_.set(used_s_ = board_.now());
}

}  // namespace sim::usb
