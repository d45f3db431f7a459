// The serial port of an ATmega32U4, as a link to a pseudo-terminal, paced to the wall clock.
//
// The link goes when the device leaves the bus, and returns when it has been enumerated again.
// Opening the port raises DTR, and closing it drops DTR. The audio begins anew at each opening. The
// board stands still once the port has been closed for a while. With no "bootloader=", a model of
// its protocol answers the touch.
#pragma once

#include "serial/avr109.h"
#include "serial/terminal.h"
#include "usb/session.h"
#include "wall_clock.h"

namespace sim::usb {

class Port {
 public:
  Port(Board& board, Session& session, const Options& options);
  ~Port() { withdraw(); }

 private:
  void tick();
  void offer();
  void withdraw();
  void serve(bool open);
  void rest();
  void stand_in();
  void serve_stand_in();

  Board& board_;
  Session& session_;
  const std::string link_;
  const double lead_s_;
  const Options options_;
  std::optional<Avr109> stand_in_;
  std::optional<Terminal> terminal_;
  Alarm ticking_{board_.chip, [this] { tick(); }};
  WallClock wall_;
  Bytes unsent_;
  speed_t speed_ = B0;
  double left_bootloader_s_ = 0, used_s_ = 0, leaving_s_ = 0;
  bool dtr_ = false;
};

}  // namespace sim::usb
