// A pseudo-terminal, from the side of the board behind it.
#pragma once

#include <termios.h>

#include <cstdint>
#include <string>
#include <vector>

namespace sim {

class Terminal {
 public:
  Terminal();
  Terminal(const Terminal&) = delete;
  ~Terminal();

  std::string path() const;
  speed_t speed() const;

  // Waits so long, or until there is input. False if no program has the port open.
  bool wait(double seconds) const;
  void drop_output() const;

  std::vector<uint8_t> read() const;
  void write(const std::vector<uint8_t>& bytes) const;  // lost if nobody reads, as on a real port

 private:
  const int master_;
};

}  // namespace sim
