// The times of frames that are cut from a stream of bytes.
#pragma once

#include <gst/gst.h>

#include <deque>
#include <optional>

#include "engine/standard/frame_time.hpp"

namespace itu {

// A frame has the time of a buffer that starts with it, or else follows the last.
class ByteClock {
 public:
  // A buffer at `offset` has that time. No frame will start before `earliest`.
  void note(std::int64_t offset, Nanoseconds time, std::int64_t earliest);
  // The offsets count from zero again, and the times go on.
  void forget_offsets() { timestamps_.clear(); }

  [[nodiscard]] bool has_started() const { return timeline_.has_value(); }
  void start(const Timeline& timeline, FrameNumber first) {
    timeline_ = timeline;
    next_ = first;
  }
  void stamp(GstBuffer* frame, std::int64_t offset, const Rational& rate);

 private:
  std::deque<std::pair<std::int64_t, Nanoseconds>> timestamps_;
  std::optional<Timeline> timeline_;
  FrameNumber next_ = 0;
};

}  // namespace itu
