// The SPI master. simavr's takes 100 us a byte whatever the divider.
#pragma once

#include "chip/chip.h"
#include "chip/pins.h"
#include "options.h"

namespace sim {

class Spi {
 public:
  Spi(Chip& chip, const Pins& pins, const Options& options);

  // Called when a byte's last bit is out, which is when a panel reads its D/C pin.
  void on_sent(std::function<void(uint8_t)> handler);

  bool busy() const { return sending_.armed(); }
  int divider() const;
  int mode() const;  // 0..3: CPOL and CPHA
  bool lsb_first() const;

 private:
  void write(uint8_t byte);
  void sent();
  void touch_data();

  Chip& chip_;
  const Pins& pins_;
  const Pin ss_, mosi_, sck_;
  Interrupt complete_;
  Alarm sending_{chip_, [this] { sent(); }};
  std::vector<std::function<void(uint8_t)>> listeners_;
  uint8_t shifting_ = 0;
  bool flag_seen_ = false;
};

}  // namespace sim
