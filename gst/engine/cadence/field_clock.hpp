// Numbers the fields of a stream from its timestamps, however those were rounded.
#pragma once

#include <optional>

#include "engine/cadence/cadence.hpp"

namespace itu {

// If `time` is the time of a frame rounded down, this returns that frame's exact time in
// nanoseconds. Any other time is returned unchanged.
constexpr Rational exact_time(Nanoseconds time, const Rational& rate) {
  if (rate <= 0) return time;
  const Timeline grid{rate};
  const FrameNumber frame = grid.frame_at(time);
  return grid.time_of(frame) == time ? Rational{Int128{frame} * kSecond} / rate : Rational{time};
}

// Containers round timestamps, commonly to milliseconds. Differences below this mean nothing.
inline constexpr Nanoseconds kTimestampRounding = 2'000'000;

class FieldClock {
 public:
  // A buffer follows the last one if it is within 1.5 fields of its expected time. Otherwise it
  // jumps (its timestamp is later) or lags (its timestamp is earlier).
  enum class Step { follows, jumps, lags };

  // Field zero is at time `first`. `rate` is in frames per second, and must be positive.
  FieldClock(const Rational& rate, Nanoseconds first)
      : field_{Rational{kSecond, 2} / rate}, origin_{exact_time(first, rate)} {}

  // Numbers the fields from an earlier origin instead, if the first field lies on that origin's
  // grid.
  void count_from(const Rational& origin) {
    const Rational fields = (origin_ - origin) / field_;
    if (fields.round() < 0 || (fields - fields.round()).abs() * field_ > kTimestampRounding) return;
    origin_ = origin;
    next_ = static_cast<FieldNumber>(fields.round());
  }

  [[nodiscard]] const Rational& origin() const { return origin_; }

  [[nodiscard]] Step step_to(std::optional<Nanoseconds> time) const {
    constexpr double kMaxFields = 1.5;
    const double ahead = time ? fields_ahead(*time) : 0;
    return ahead > kMaxFields ? Step::jumps : ahead < -kMaxFields ? Step::lags : Step::follows;
  }

  // Advances by a buffer of `fields` fields, and returns the number of its first field. A jump
  // skips whole frames, so that parity is kept.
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
