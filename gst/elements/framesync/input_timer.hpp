// Gives the input of ituframesync perfectly even timestamps, so that the conformer only converts
// the rate, and never slips. What the true times differ by is kept, and the FrameStore acts on it.
#pragma once

#include "elements/caps/timing.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

class InputTimer {
 public:
  // Throws Error for caps that cannot be read. Video with no steady rate, or a very low one, is
  // given `output_rate`. Each frame then makes one frame at once, without waiting for the next.
  void set_caps(GstCaps* caps, const Rational& output_rate);
  // These are the caps for the conformer.
  [[nodiscard]] GstCaps* caps() const { return caps_.get(); }
  [[nodiscard]] bool is_uneven() const { return is_uneven_; }
  // Returns how long an input frame lasts, as far as the caps say.
  [[nodiscard]] Nanoseconds frame_period() const { return frame_period_; }

  // Returns true if a frame with this time, which arrives now, does not follow the last one.
  [[nodiscard]] bool breaks_run(std::optional<Nanoseconds> time, Nanoseconds now,
                                Nanoseconds timeout) const;
  // Restamps a writable buffer. `time` is its running time, if it has one, and otherwise the frame
  // follows the last. Returns false for a second field, which starts no frame.
  bool stamp(GstBuffer* buffer, std::optional<Nanoseconds> time, Nanoseconds now);

  [[nodiscard]] Nanoseconds next_stamp() const { return fields_.time_of(next_field_); }
  // This is the true time of the latest frame, less its stamp.
  [[nodiscard]] Nanoseconds difference() const { return difference_; }

 private:
  Owned<GstCaps> caps_;
  Timing timing_;
  bool is_uneven_ = false;
  Nanoseconds frame_period_ = 0;
  Timeline fields_;
  std::int64_t next_field_ = 0;
  Nanoseconds difference_ = 0;
  std::optional<Nanoseconds> last_arrival_;
  Nanoseconds last_time_ = 0;
};

}  // namespace itu
