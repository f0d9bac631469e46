// Gives timestamps to frames that are cut from a stream of bytes. A frame gets the timestamp of the
// input buffer that starts with it. If there is none, it directly follows the frame before.
#pragma once

#include <gst/gst.h>

#include <deque>
#include <optional>

#include "engine/standard/frame_time.hpp"

namespace itu {

class FrameTimestamper {
 public:
  // Records the time of the input buffer at the byte `offset`. No frame starts before `earliest`.
  void add_timestamp(std::int64_t offset, Nanoseconds time, std::int64_t earliest);
  // The offsets count from zero again, but the times continue.
  void reset_offsets() { timestamps_.clear(); }

  [[nodiscard]] bool has_started() const { return timeline_.has_value(); }
  void start(const Timeline& timeline, FrameNumber first) {
    timeline_ = timeline;
    next_ = first;
  }
  void set_timestamp(GstBuffer* frame, std::int64_t offset, const Rational& rate);

 private:
  std::deque<std::pair<std::int64_t, Nanoseconds>> timestamps_;
  std::optional<Timeline> timeline_;
  FrameNumber next_ = 0;
};

}  // namespace itu
