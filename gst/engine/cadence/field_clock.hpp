// Places a stream's buffers on the grid of its frame rate, whatever their timestamps' rounding.
#pragma once

#include <optional>

#include "engine/cadence/cadence.hpp"

namespace itu {

// In nanoseconds. A timestamp that is a frame's time rounded down stands for that time.
constexpr Rational exact_time(Nanoseconds time, const Rational& rate) {
  if (rate <= 0) return time;
  const Timeline grid{rate};
  const FrameNumber frame = grid.frame_at(time);
  return grid.time_of(frame) == time ? Rational{Int128{frame} * kSecond} / rate : Rational{time};
}

class FieldClock {
 public:
  enum class Step { follows, jumps, lags };

  // Field zero lies at `first`. `rate` counts frames, and is positive.
  FieldClock(const Rational& rate, Nanoseconds first)
      : field_{Rational{kSecond, 2} / rate}, origin_{exact_time(first, rate)} {}

  [[nodiscard]] const Rational& origin() const { return origin_; }

  [[nodiscard]] Step step_to(std::optional<Nanoseconds> time) const {
    constexpr double kTolerance = 1.5;  // fields
    const double ahead = time ? fields_ahead(*time) : 0;
    return ahead > kTolerance ? Step::jumps : ahead < -kTolerance ? Step::lags : Step::follows;
  }

  // The number of a buffer's first field.
  FieldNumber place(std::optional<Nanoseconds> time, int fields) {
    if (step_to(time) == Step::jumps) {
      next_ += 2 * static_cast<FieldNumber>(fields_ahead(time.value()) / 2 + 1.0 / 2);
    }
    return (next_ += fields) - fields;
  }

 private:
  [[nodiscard]] double fields_ahead(Nanoseconds time) const {
    return (static_cast<double>(time) - static_cast<double>(origin_)) /
               static_cast<double>(field_) -
           static_cast<double>(next_);
  }

  Rational field_;
  Rational origin_;
  FieldNumber next_ = 0;
};

}  // namespace itu
