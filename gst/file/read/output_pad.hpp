// Pushes one segment's events and buffers on a source pad, in the order that GStreamer requires.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <optional>
#include <string>

#include "elements/base/input_event.hpp"
#include "elements/wrappers/owned.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::file {

struct Segment {
  GstSegment times;
  guint32 number = GST_SEQNUM_INVALID;  // the seqnum of the seek that started the segment
};

// Only the pushing thread may use it, but any thread may call is_linked() and position().
class OutputPad {
 public:
  // `language`, unless it is empty, and `input` are sent as sticky events after the segment.
  OutputPad(GstPad* pad, const Segment& segment, std::string language, InputFileInfo input);

  [[nodiscard]] const GstPad* gst() const { return pad_; }
  [[nodiscard]] bool is_linked() const { return gst_pad_is_linked(pad_) != FALSE; }
  [[nodiscard]] bool has_caps() const { return gst_pad_has_current_caps(pad_) != FALSE; }
  [[nodiscard]] Nanoseconds start() const { return static_cast<Nanoseconds>(segment_.times.start); }
  [[nodiscard]] Nanoseconds stop() const;
  // Returns the time at which the last buffer or gap ended.
  [[nodiscard]] Nanoseconds position() const { return position_; }
  // Once this is not OK, nothing more is pushed.
  [[nodiscard]] GstFlowReturn flow() const { return flow_; }

  void set_caps(GstCaps* caps);
  // The caps must have been set.
  bool takes_video_meta();
  void push(Owned<GstBuffer> buffer, Nanoseconds time, Nanoseconds duration);
  // The caps must have been set.
  void push_gap(Nanoseconds until);
  // Call this when the segment's stop time has been reached.
  void close() { flow_ = GST_FLOW_EOS; }
  void push_end();

 private:
  void push_event(GstEvent* event);
  void start_segment();

  GstPad* pad_;
  Segment segment_;
  std::string language_;
  InputFileInfo input_;
  bool has_started_ = false;
  std::optional<bool> takes_video_meta_;
  std::optional<Nanoseconds> last_end_;
  std::atomic<Nanoseconds> position_;
  GstFlowReturn flow_ = GST_FLOW_OK;
};

}  // namespace itu::file
