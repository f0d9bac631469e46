// The exact times of frames.
#pragma once

#include <cstdint>

#include "engine/base/rational.hpp"

namespace itu {

using FrameNumber = std::int64_t;
using Nanoseconds = std::int64_t;

inline constexpr Nanoseconds kSecond = 1'000'000'000;

// Frames at a steady rate, of which one is known to start at `origin_time`. Each time is rounded
// down from the exact one, so no error builds up.
struct Timeline {
  Rational rate = 1;  // positive
  FrameNumber origin_frame = 0;
  Nanoseconds origin_time = 0;

  // Throws std::overflow_error past 292 years.
  [[nodiscard]] constexpr Nanoseconds time_of(FrameNumber frame) const {
    const Int128 time =
        origin_time + floor_div(Int128{frame - origin_frame} * kSecond * rate.den(), rate.num());
    if (time > INT64_MAX) throw std::overflow_error{"A frame's time is past 292 years."};
    return static_cast<Nanoseconds>(time);
  }

  // The frame that has started by `time`, and not yet ended.
  [[nodiscard]] constexpr FrameNumber frame_at(Nanoseconds time) const {
    const Int128 scaled = (Int128{time} - origin_time + 1) * rate.num() - 1;
    return origin_frame + static_cast<FrameNumber>(floor_div(scaled, kSecond * rate.den()));
  }

  [[nodiscard]] constexpr FrameNumber first_frame_from(Nanoseconds time) const {
    return frame_at(time - 1) + 1;
  }
};

}  // namespace itu
