// Decides which frame a TimedSource makes next, and when. The "grid" is the series of exact frame
// times at one rate. A change of rate, a seek or a new base time starts a new grid.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "engine/standard/frame_time.hpp"

namespace itu {

// The state of a live source's clock.
struct ClockReading {
  Nanoseconds now = 0;
  Nanoseconds base_time = 0;
  Nanoseconds latency = 0;  // The pipeline's latency, for which a sink blocks the source.
  bool aligned = false;     // Frames fall on the grid that starts at the clock's epoch.
};

struct ScheduledFrame {
  FrameNumber number = 0;
  FrameNumber elapsed = 0;  // The number of frames since the stream's time zero.
  Nanoseconds time = 0;
  Nanoseconds epoch_offset = 0;  // Adding this to `time` gives the time since frame zero.
  std::optional<Nanoseconds> duration;
  std::optional<Nanoseconds> due;       // The clock time at which a live source pushes the frame.
  std::optional<Nanoseconds> lead;      // The time from the clock reading until `due`.
  bool starts_grid = false;             // This is the first frame of a new grid.
  FrameNumber skipped = 0;              // How many frames before it were too late to make.
  std::optional<Nanoseconds> gap_from;  // After a gap, the time at which the last frame ended.
};

class FrameScheduler {
 public:
  // A rate of zero gives a single frame. After a change, numbers and times continue unbroken.
  void set_rate(const Rational& rate);
  void seek(const GstSegment& segment);

  // Returns nothing at the end of the stream. Only a live source has a `clock`.
  std::optional<ScheduledFrame> next(const std::optional<ClockReading>& clock);

 private:
  void start_grid(const std::optional<ClockReading>& clock);
  [[nodiscard]] FrameNumber next_frame_on_time(const ClockReading& clock) const;
  [[nodiscard]] bool is_reverse() const { return segment_.rate < 0; }

  GstSegment segment_{};
  Rational rate_;
  std::optional<Timeline> grid_;           // Its times are buffer timestamps.
  std::optional<Nanoseconds> aligned_to_;  // The base time at which the grid was aligned.
  FrameNumber next_ = 0;
  FrameNumber at_time_zero_ = 0;
  Nanoseconds position_ = 0;  // The segment has been played up to here.
  bool has_played_ = false;   // A frame has been made since the last seek.
};

}  // namespace itu
