// Finds a stream's exact frame rate, though its container rounds both the rate and the times.
#pragma once

#include <span>

#include "engine/standard/frame_time.hpp"

namespace itu::file {

// The frame rate of a single still, and of a bitstream that states none.
inline constexpr Rational kAssumedRate = 25;

// Returns the rate N or N/1.001, for a whole N, that is within 0.02% of `rate`, or else `rate`.
Rational standard_rate(const Rational& rate);

// Returns standard_rate(rate), or zero if that is not between 1/3600 and 1000 frames a second.
Rational usable_rate(const Rational& rate);

// Returns how far a container that counts in steps of `tick` may have moved a frame. It is at least
// a millisecond, because any file may have been remuxed from Matroska, which rounds to that.
Nanoseconds rounding_allowance(Nanoseconds tick);

struct RateEvidence {
  std::span<const Rational> suggested;  // the most likely one first
  std::span<const Nanoseconds> times;   // of successive frames
  Nanoseconds tick = 1;
  // The rate at which pull-down may make a frame last three fields, or zero if there is none.
  Rational pulldown_rate;
};

// Returns the suggested rate that fits the times best, or zero if none fits (a variable rate).
Rational choose_frame_rate(const RateEvidence& evidence);

// Undoes a container's rounding, by moving each time back onto the exact grid of field times.
class FieldGrid {
 public:
  FieldGrid(const Rational& frame_rate, Nanoseconds first_frame, Nanoseconds tick);

  // A time that is off the grid is returned unchanged, and starts a second grid for later times.
  Nanoseconds snap(Nanoseconds time);

 private:
  Timeline from_start_;
  Timeline from_last_off_grid_time_;
  Nanoseconds allowance_;
};

}  // namespace itu::file
