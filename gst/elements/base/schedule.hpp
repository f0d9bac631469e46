// Which frame a source makes next, and when.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "engine/standard/frame_time.hpp"

namespace itu {

// Of a live source's clock.
struct ClockReading {
  Nanoseconds now = 0;
  Nanoseconds base_time = 0;
  Nanoseconds latency = 0;  // the pipeline's: a sink holds the source up for this long
  bool aligned = false;     // frames fall on the grid that starts at the clock's epoch
};

struct Slot {
  FrameNumber number = 0;
  FrameNumber elapsed = 0;  // frames since the stream's time zero
  Nanoseconds time = 0;
  std::optional<Nanoseconds> duration;
  std::optional<Nanoseconds> due;       // on the clock
  std::optional<Nanoseconds> lead;      // from the reading until then
  bool starts_grid = false;             // the times before it followed another grid
  FrameNumber skipped = 0;              // just before it, because they were overdue
  std::optional<Nanoseconds> gap_from;  // the end of the frame before those
};

class Schedule {
 public:
  // Zero gives a single frame. After a change, numbers and times go on from where they are.
  void set_rate(const Rational& rate);
  void seek(const GstSegment& segment);

  // Empty at the end of the stream.
  std::optional<Slot> next(const std::optional<ClockReading>& clock);

 private:
  void start_grid(const std::optional<ClockReading>& clock);
  [[nodiscard]] FrameNumber frame_for(const ClockReading& clock) const;
  [[nodiscard]] bool is_reverse() const { return segment_.rate < 0; }

  GstSegment segment_{};
  Rational rate_;
  std::optional<Timeline> grid_;           // in stream time
  std::optional<Nanoseconds> aligned_to_;  // the base time for which the grid is the clock's
  FrameNumber next_ = 0;
  FrameNumber at_time_zero_ = 0;
  Nanoseconds position_ = 0;  // up to where the segment is played
  bool has_played_ = false;   // since the last seek
};

}  // namespace itu
