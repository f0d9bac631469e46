// Finds the frame number, running time and timecode of each buffer, for messages and reports.
#pragma once

#include "elements/base/element.hpp"
#include "elements/caps/video_caps.hpp"
#include "elements/metas/timecode.hpp"
#include "engine/standard/frame_position.hpp"

namespace itu {

class PositionTracker {
 public:
  // A buffer without a timestamp is placed one frame after the last. A buffer without a timecode
  // gets the timecode of its stream time. If the caps have no frame rate, 25 is assumed.
  FramePosition next(GstBuffer* buffer, const GstSegment& segment, const VideoCaps& caps) {
    const Rational rate = caps.frame_rate() > 0 ? caps.frame_rate() : 25;
    const Timeline timeline{rate};
    const GstClockTime time = GST_BUFFER_PTS(buffer);
    const auto update = [&](Nanoseconds& last, auto convert) {
      const GstClockTime own = segment.format == GST_FORMAT_TIME
                                   ? convert(&segment, GST_FORMAT_TIME, time)
                                   : GST_CLOCK_TIME_NONE;
      last = own < kMaxTime ? static_cast<Nanoseconds>(own)
             : frames_ == 0 ? 0
                            : last + timeline.time_of(1);
    };
    update(running_time_, gst_segment_to_running_time);
    update(stream_time_, gst_segment_to_stream_time);
    const FrameNumber nearest = timeline.frame_at(stream_time_ + timeline.time_of(1) / 2);
    const Timecode label =
        timecode_of(buffer).value_or(TimecodeCounter{rate, true}.label_of(nearest));
    return {frames_++, running_time_, label.to_string()};
  }

 private:
  FrameNumber frames_ = 0;
  Nanoseconds running_time_ = 0;
  Nanoseconds stream_time_ = 0;
};

}  // namespace itu
