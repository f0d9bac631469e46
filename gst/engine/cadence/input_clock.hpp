// Gives each input frame a time that is free of rounding and jitter, for a PictureScheduler.
//
// A frame that comes about when it is expected gets exactly the expected time. So a source whose
// clock drifts slips once, where a choice made from each timestamp alone would flutter for many
// frames.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/cadence/field_clock.hpp"

namespace itu {

// A picture is held for at most ten minutes. A longer hole in the timestamps stays a hole.
inline constexpr double kLongestHold = 600.0 * kSecond;

// All times are nanoseconds after the origin of the output's grid.
class InputClock {
 public:
  struct Placement {
    double time = 0;
    double duration = 0;
    double field_period = 0;
    bool follows_hole = false;
    bool overlaps = false;   // The timestamp is that of an earlier frame, which it must replace.
    bool went_back = false;  // The timestamps went back, and now count on from the last frame.
  };

  // `rate` is zero if it is variable. `picture_period` is the time between two pictures of the
  // output.
  InputClock(const Rational& rate, double picture_period)
      : is_steady_{rate > 0},
        period_{is_steady_ ? std::min(static_cast<double>(kSecond / rate), kLongestHold)
                           : picture_period},
        tolerance_{is_steady_ ? std::min(period_, picture_period) / 4 : 0} {}

  // `fallback` is the time of a first frame that has no timestamp.
  Placement place(std::optional<double> stamp, std::optional<double> duration, int fields,
                  double fallback) {
    // Under soft pull-down, some sources stamp their frames evenly, up to a field from the true
    // time.
    if (fields != 2 && is_steady_) tolerance_ = 0.75 * period_;
    Placement result{expected_.value_or(fallback), period_ * fields / 2, period_ / 2};
    const std::optional<double> last = stamp ? std::exchange(last_stamp_, stamp) : std::nullopt;
    if (last && *stamp < *last - kLargestReordering) {
      offset_ = result.time - *stamp;
      result.went_back = true;
    } else if (stamp && (!last || *stamp > *last)) {
      const double time = *stamp + offset_;
      const double even = std::round(time / period_) * period_;
      result.follows_hole = expected_ && time - *expected_ > 0.75 * period_;
      result.overlaps = is_steady_ && expected_ && *expected_ - time > 0.75 * period_;
      if (!expected_ || std::abs(time - *expected_) >= tolerance_)
        result.time = std::abs(time - even) < kTimestampRounding ? even : time;
    }
    expected_ = result.time + result.duration;
    if (duration > 0 && duration < kLongestHold) result.duration = *duration;
    if (!is_steady_) {
      expected_ = result.time + result.duration;
      result.field_period = result.duration / fields;
    }
    return result;
  }

 private:
  // A timestamp that is this much before the last one starts a new count. A nearer one is ignored.
  static constexpr double kLargestReordering = 0.1 * kSecond;

  bool is_steady_;
  double period_;
  double tolerance_;
  double offset_ = 0;
  std::optional<double> expected_;
  std::optional<double> last_stamp_;
};

}  // namespace itu
