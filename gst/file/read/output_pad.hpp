// One of the element's pads during one segment. It sends the events in their order.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "elements/wrappers/owned.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::file {

struct Segment {
  GstSegment times;
  guint32 number = GST_SEQNUM_INVALID;  // that of the seek which asked for it
};

// For the thread that pushes on it, but any thread may ask for is_linked() and position().
class OutputPad {
 public:
  // The announcements are sticky events that follow the segment.
  OutputPad(GstPad* pad, const Segment& segment, std::vector<Owned<GstEvent>> announcements);

  [[nodiscard]] std::string name() const { return GST_PAD_NAME(pad_); }
  [[nodiscard]] bool is_linked() const { return gst_pad_is_linked(pad_) != FALSE; }
  [[nodiscard]] bool has_caps() const { return gst_pad_has_current_caps(pad_) != FALSE; }
  [[nodiscard]] Nanoseconds start() const { return static_cast<Nanoseconds>(segment_.times.start); }
  [[nodiscard]] Nanoseconds stop() const;
  // Where the last buffer or gap ended.
  [[nodiscard]] Nanoseconds position() const { return position_; }
  // Once this is not OK, nothing more is pushed.
  [[nodiscard]] GstFlowReturn flow() const { return flow_; }

  void set_caps(GstCaps* caps);
  // The caps must have been set.
  bool takes_video_meta();
  void push(Owned<GstBuffer> buffer, Nanoseconds time, Nanoseconds duration);
  // The caps must have been set.
  void push_gap(Nanoseconds until);
  // The segment's stop has been reached.
  void close() { flow_ = GST_FLOW_EOS; }
  void push_end();

 private:
  void push_event(GstEvent* event);
  void start_segment();

  GstPad* pad_;
  Segment segment_;
  std::vector<Owned<GstEvent>> announcements_;
  bool has_started_ = false;
  std::optional<bool> takes_video_meta_;
  std::optional<Nanoseconds> last_end_;
  std::atomic<Nanoseconds> position_;
  GstFlowReturn flow_ = GST_FLOW_OK;
};

}  // namespace itu::file
