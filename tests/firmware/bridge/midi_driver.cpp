// The bridge's parser and outbox on this machine. Each line of input is one run, of these words:
//   XX  a byte from the 328P      f  fill the bank        d  the host takes the packet
//   g   bytes were lost           w  two seconds pass     r  a reset wipes the bank
//   R   the host takes the packet, and a reset comes before the firmware has noticed
// Each line of output has the USB-MIDI packets that the host got, after it has taken all there is.
#include <cstdio>
#include <iostream>
#include <sstream>
#include <string>

#include "parser.h"
#include "usb/midi/outbox.h"

namespace {

struct Run {
  usb_midi::Parser parser;
  usb_midi::Outbox outbox;
  int in_bank = 0;

  int fill() { return in_bank = in_bank ? in_bank : outbox.fill_packet(); }

  void print_bank() const {
    for (int i = 0; i < in_bank; ++i) {
      const usb_midi::Event& event = outbox.packed(i);
      std::printf("%02x%02x%02x%02x ", event.code_index(), event.bytes[0], event.bytes[1],
                  event.bytes[2]);
    }
  }

  void deliver() {
    print_bank();
    if (in_bank) outbox.delivered();
    in_bank = 0;
  }

  void step(const std::string& word) {
    if (word.size() == 2) {
      parser.feed(std::stoi(word, nullptr, 16), [this](const auto& event) { outbox.push(event); });
    } else if (word == "f") {
      fill();
    } else if (word == "d") {
      deliver();
    } else if (word == "g") {
      parser.reset();
      outbox.interrupt();
    } else if (word == "w") {
      for (int ms = 0; ms < 2000; ++ms) outbox.tick();
    } else {
      if (word == "R") print_bank();
      in_bank = 0;
      outbox.undelivered();
    }
  }
};

}  // namespace

int main() {
  for (std::string line; std::getline(std::cin, line);) {
    Run run;
    std::istringstream words(line);
    for (std::string word; words >> word;) run.step(word);
    while (run.fill()) run.deliver();
    std::puts("");
    std::fflush(stdout);
  }
}
