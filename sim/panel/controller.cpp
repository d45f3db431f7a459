#include "panel/controller.h"

#include <utility>

#include "events.h"

namespace sim::panel {
namespace {

enum Code : uint8_t {
  kNop = 0x00,
  kSwreset = 0x01,
  kSlpin = 0x10,
  kSlpout = 0x11,
  kNoron = 0x13,
  kInvoff = 0x20,
  kInvon = 0x21,
  kGamset = 0x26,
  kDispoff = 0x28,
  kDispon = 0x29,
  kCaset = 0x2A,
  kRaset = 0x2B,
  kRamwr = 0x2C,
  kMadctl = 0x36,
  kColmod = 0x3A,
  kFirstPanelFunction = 0xB0,  // frame rate, power and gamma, which change no pixel's value
};

constexpr uint8_t kMy = 0x80, kMx = 0x40, kMv = 0x20, kBgrOrder = 0x08;
constexpr uint8_t k16Bits = 5, k18Bits = 6;

// A reset of a sleeping panel takes only 5 ms, but firmware cannot know that it was asleep.
constexpr double kWaitS = 0.120;
constexpr double kShortestResetS = 10e-6;

}  // namespace

Controller::Controller(const Module& module, double power_up_s, std::function<void(int)> changed)
    : module_(module),
      columns_(kGlassColumns + 2 * module.column_offset),
      rows_(kGlassRows + 2 * module.row_offset),
      changed_(std::move(changed)),
      memory_(columns_ * rows_),
      xs_{0, columns_ - 1},
      ys_{0, rows_ - 1} {
  uint32_t noise = 1;
  for (uint16_t& pixel : memory_) pixel = (noise = noise * 1664525 + 1013904223) >> 16;
  wait(power_up_s, "power-up");
}

void Controller::wait(double now, const char* cause) {
  waiting_since_s_ = now;
  waiting_after_ = cause;
}

// Neither kind of reset clears the memory.
void Controller::reset(double now, const char* cause) {
  asleep_ = true;
  on_ = inverted_ = false;
  command_ = kNop;
  xs_ = {0, (exchanged() ? rows_ : columns_) - 1};
  ys_ = {0, (exchanged() ? columns_ : rows_) - 1};
  wait(now, cause);
  changed_(-1);
}

void Controller::reset_pin(double now, bool low) {
  if (low == std::exchange(in_reset_, low)) return;
  if (low) {
    reset_fell_s_ = now;
  } else if (now - reset_fell_s_ < kShortestResetS) {
    fault(now, "the panel's reset pulse was shorter than 10 us");
  }
  access_ = 0;  // a software reset keeps these two
  format_ = k18Bits;
  reset(now, "reset");
}

void Controller::command(double now, uint8_t code) {
  if (in_reset_) return;
  command_ = kNop;
  count_ = 0;
  if (now - waiting_since_s_ < kWaitS) {
    return fault(now, format("the panel lost command %02Xh: it needs 120 ms after %s", code,
                             waiting_after_));
  }
  command_ = code;
  switch (code) {
    case kSwreset:
      return reset(now, "reset");
    case kSlpin:
    case kSlpout:
      asleep_ = code == kSlpin;
      wait(now, asleep_ ? "sleep-in" : "sleep-out");
      return changed_(-1);
    case kInvoff:
    case kInvon:
      inverted_ = code == kInvon;
      return changed_(-1);
    case kDispoff:
    case kDispon:
      on_ = code == kDispon;
      return changed_(-1);
    case kRamwr:
      x_ = xs_.first;
      y_ = ys_.first;
      return;
    case kNop:
    case kNoron:
    case kGamset:
    case kCaset:
    case kRaset:
    case kMadctl:
    case kColmod:
      return;
    default:
      if (code < kFirstPanelFunction)
        fault(now, format("panel command %02Xh is not modelled", code));
  }
}

void Controller::data(double now, uint8_t byte) {
  if (in_reset_ || count_ == bytes_.size()) return;
  bytes_[count_++] = byte;
  if (command_ == kRamwr) {
    take_pixel(now);
  } else {
    take_parameters(now);
  }
}

void Controller::take_parameters(double now) {
  if (command_ == kMadctl && count_ == 1) access_ = bytes_[0];
  if (command_ == kColmod && count_ == 1) format_ = bytes_[0] & 7;
  if (command_ == kCaset && count_ == 4) take_span(now, xs_, exchanged());
  if (command_ == kRaset && count_ == 4) take_span(now, ys_, !exchanged());
}

void Controller::take_span(double now, Span& span, bool along_rows) {
  span = {bytes_[0] << 8 | bytes_[1], bytes_[2] << 8 | bytes_[3]};
  if (span.first > span.last) fault(now, "a panel window ends before it starts");
  if (span.last >= (along_rows ? rows_ : columns_)) {
    fault(now, "a panel window reaches past the panel's memory");
  }
}

void Controller::take_pixel(double now) {
  if (format_ == k16Bits) {
    if (count_ == 2) store(bytes_[0] << 8 | bytes_[1]);
  } else if (format_ == k18Bits) {
    if (count_ == 3) store(bytes_[0] >> 3 << 11 | bytes_[1] >> 2 << 5 | bytes_[2] >> 3);
  } else {
    fault(now, format("panel pixel format %d is not modelled", format_));
  }
}

bool Controller::exchanged() const { return access_ & kMv; }

// MV swaps the two counters. MX and MY then mirror the memory's own columns and rows.
void Controller::store(uint16_t rgb) {
  int column = x_, row = y_;
  count_ = 0;
  if (++x_ > xs_.last) {
    x_ = xs_.first;
    if (++y_ > ys_.last) y_ = ys_.first;
  }
  if (exchanged()) std::swap(column, row);
  if (column >= columns_ || row >= rows_) return;
  if (access_ & kMx) column = columns_ - 1 - column;
  if (access_ & kMy) row = rows_ - 1 - row;
  if (static_cast<bool>(access_ & kBgrOrder) != module_.bgr) {
    rgb = rgb << 11 | (rgb & 0x07E0) | rgb >> 11;
  }
  memory_[row * columns_ + column] = rgb;

  column -= module_.column_offset;
  row -= module_.row_offset;
  if (column >= 0 && column < kGlassColumns && row >= 0 && row < kGlassRows) {
    changed_(row * kGlassColumns + column);
  }
}

uint16_t Controller::shown(int pixel) const {
  if (asleep_ || !on_) return kWhite;
  const int row = pixel / kGlassColumns + module_.row_offset;
  const uint16_t rgb = memory_[row * columns_ + pixel % kGlassColumns + module_.column_offset];
  return inverted_ ? ~rgb : rgb;
}

}  // namespace sim::panel
