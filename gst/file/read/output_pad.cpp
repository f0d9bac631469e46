#include "file/read/output_pad.hpp"

#include <gst/video/video.h>

#include <algorithm>
#include <utility>

namespace itu::file {

OutputPad::OutputPad(GstPad* pad, const Segment& segment, std::string language, InputFileInfo input)
    : pad_{pad},
      segment_{segment},
      language_{std::move(language)},
      input_{std::move(input)},
      position_{start()} {}

Nanoseconds OutputPad::stop() const {
  return static_cast<Nanoseconds>(std::min<guint64>(segment_.times.stop, INT64_MAX));
}

void OutputPad::push_event(GstEvent* event) {
  gst_event_set_seqnum(event, segment_.number);
  gst_pad_push_event(pad_, event);
}

void OutputPad::start_segment() {
  if (std::exchange(has_started_, true)) return;
  push_event(gst_event_new_segment(&segment_.times));
  if (!language_.empty())
    push_event(
        gst_event_new_tag(gst_tag_list_new(GST_TAG_LANGUAGE_CODE, language_.c_str(), nullptr)));
  push_event(input_event(input_).release());
}

void OutputPad::set_caps(GstCaps* caps) {
  const Owned<GstCaps> current{gst_pad_get_current_caps(pad_)};
  if (current && gst_caps_is_strictly_equal(current.get(), caps)) return;
  gst_pad_push_event(pad_, gst_event_new_caps(caps));
  takes_video_meta_.reset();
}

bool OutputPad::takes_video_meta() {
  if (gst_pad_check_reconfigure(pad_) || !takes_video_meta_) {
    const Owned<GstCaps> caps{gst_pad_get_current_caps(pad_)};
    const Owned<GstQuery> query{gst_query_new_allocation(caps.get(), FALSE)};
    takes_video_meta_ =
        caps && gst_pad_peer_query(pad_, query.get()) &&
        gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr);
  }
  return *takes_video_meta_;
}

void OutputPad::push(Owned<GstBuffer> buffer, Nanoseconds time, Nanoseconds duration) {
  if (flow_ != GST_FLOW_OK) return;
  start_segment();
  buffer->pts = time;
  buffer->duration = duration;
  if (std::exchange(last_end_, time + duration) != time)
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  position_ = std::max(time, start());
  flow_ = gst_pad_push(pad_, buffer.release());
  position_ = std::min(time + duration, stop());
  // An unlinked pad is not an error, because it may be linked again later.
  if (flow_ == GST_FLOW_NOT_LINKED && !is_linked()) flow_ = GST_FLOW_OK;
}

void OutputPad::push_gap(Nanoseconds until) {
  if (flow_ != GST_FLOW_OK || until <= position_) return;
  start_segment();
  push_event(gst_event_new_gap(position_, until - position_));
  position_ = until;
  // A muxer uses only the start of a gap, and then waits again. An empty second gap releases it.
  push_event(gst_event_new_gap(until, 0));
  if (until >= stop()) close();
}

void OutputPad::push_end() {
  start_segment();
  const bool loops = (segment_.times.flags & GST_SEGMENT_FLAG_SEGMENT) != 0;
  push_event(loops && flow_ >= GST_FLOW_EOS ? gst_event_new_segment_done(GST_FORMAT_TIME, position_)
                                            : gst_event_new_eos());
}

}  // namespace itu::file
