// Converts exactly between frame numbers and times.
#pragma once

#include <cstdint>

#include "engine/base/rational.hpp"

namespace itu {

using FrameNumber = std::int64_t;
using Nanoseconds = std::int64_t;

inline constexpr Nanoseconds kSecond = 1'000'000'000;

// A rate of the 1000/1001 family. For example, over_1001(30) is 29.97 frames/s.
constexpr Rational over_1001(int nominal_rate) { return nominal_rate * Rational{1000, 1001}; }

// Frames at a constant rate, where `origin_frame` starts at `origin_time`. Each time is the exact
// time rounded down, so errors do not accumulate.
struct Timeline {
  Rational rate = 1;  // This is in frames per second, and must be positive.
  FrameNumber origin_frame = 0;
  Nanoseconds origin_time = 0;

  // Returns the time at which a frame starts. Throws std::overflow_error beyond 292 years.
  [[nodiscard]] constexpr Nanoseconds time_of(FrameNumber frame) const {
    const Int128 time =
        origin_time + floor_div(Int128{frame - origin_frame} * kSecond * rate.den(), rate.num());
    if (time > INT64_MAX) throw std::overflow_error{"A frame's time is past 292 years."};
    return static_cast<Nanoseconds>(time);
  }

  // Returns the frame that has started at `time`, and has not yet ended.
  [[nodiscard]] constexpr FrameNumber frame_at(Nanoseconds time) const {
    const Int128 scaled = (Int128{time} - origin_time + 1) * rate.num() - 1;
    return origin_frame + static_cast<FrameNumber>(floor_div(scaled, kSecond * rate.den()));
  }

  // Returns the first frame that starts at `time` or later.
  [[nodiscard]] constexpr FrameNumber first_frame_from(Nanoseconds time) const {
    return frame_at(time - 1) + 1;
  }
};

}  // namespace itu
