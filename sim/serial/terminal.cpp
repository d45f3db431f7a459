#include "serial/terminal.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

#include "wall_clock.h"

namespace sim {

Terminal::Terminal() : master_(posix_openpt(O_RDWR | O_NOCTTY)) {
  if (master_ < 0 || grantpt(master_) || unlockpt(master_)) {
    throw std::runtime_error("this system gives no pseudo-terminal");
  }
  fcntl(master_, F_SETFL, O_NONBLOCK);
  // This also makes the master report a hang-up, which it does not until a first close.
  const int slave = open(ptsname(master_), O_RDWR | O_NOCTTY | O_NONBLOCK);
  termios settings;
  if (!tcgetattr(slave, &settings)) {
    cfmakeraw(&settings);
    tcsetattr(slave, TCSANOW, &settings);
  }
  close(slave);
}

Terminal::~Terminal() { close(master_); }

std::string Terminal::path() const { return ptsname(master_); }

speed_t Terminal::speed() const {
  termios settings;
  return tcgetattr(master_, &settings) ? B0 : cfgetospeed(&settings);
}

bool Terminal::wait(double seconds) const { return !(wait_for(master_, seconds) & POLLHUP); }

void Terminal::drop_output() const {
  const int slave = open(ptsname(master_), O_RDWR | O_NOCTTY | O_NONBLOCK);
  tcflush(slave, TCIFLUSH);
  close(slave);
}

std::vector<uint8_t> Terminal::read() const {
  uint8_t bytes[256];
  return {bytes, bytes + std::max<ssize_t>(0, ::read(master_, bytes, sizeof bytes))};
}

void Terminal::write(const std::vector<uint8_t>& bytes) const {
  if (bytes.empty()) return;
  [[maybe_unused]] const auto written = ::write(master_, bytes.data(), bytes.size());
}

}  // namespace sim
