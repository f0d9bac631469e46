// Finds a stream's exact frame rate, though its container rounds both the rate and the times.
#pragma once

#include <span>

#include "engine/standard/frame_time.hpp"

namespace itu::file {

// For a still, and for a bitstream that states no rate.
inline constexpr Rational kAssumedRate = 25;

// The whole number, or whole number over 1.001, that is within 0.02% of `rate`. Otherwise `rate`.
Rational standard_rate(const Rational& rate);

// How far a container that counts in steps of `tick` may have moved a frame from its true time.
// It is never less than the millisecond of Matroska, through which any file may have been.
Nanoseconds rounding_allowance(Nanoseconds tick);

struct RateEvidence {
  std::span<const Rational> suggested;  // the likeliest first
  std::span<const Nanoseconds> times;   // of successive frames
  Nanoseconds tick = 1;
  // The rate at which some frames last three fields, or zero.
  Rational pulldown_rate;
};

// The suggested rate that the times fit best. Zero if the rate is variable, or none is suggested.
Rational choose_frame_rate(const RateEvidence& evidence);

// Puts times back on the grid of fields that a container has rounded them from.
class FieldGrid {
 public:
  FieldGrid(const Rational& frame_rate, Nanoseconds first_frame, Nanoseconds tick);

  // A time that is on no grid stays as it is, and later ones may follow from it.
  Nanoseconds snap(Nanoseconds time);

 private:
  Timeline from_start_;
  Timeline from_last_slip_;
  Nanoseconds allowance_;
};

}  // namespace itu::file
