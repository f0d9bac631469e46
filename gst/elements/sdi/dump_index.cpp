#include "elements/sdi/dump_index.hpp"

#include <algorithm>

#include "elements/wrappers/seek.hpp"

namespace itu {

FrameNumber DumpIndex::nearest_frame(std::int64_t offset) const {
  return std::max<FrameNumber>((offset - first_offset + frame_bytes / 2) / frame_bytes, 0);
}

Owned<GstEvent> DumpIndex::to_byte_seek(GstEvent* event) const {
  SeekEvent seek{event};
  if (seek.format != GST_FORMAT_TIME || seek.rate <= 0 || seek.start_type != GST_SEEK_TYPE_SET ||
      seek.start < 0)
    return nullptr;
  const auto offset_of = [&](FrameNumber frame) {
    return static_cast<gint64>(
        std::clamp<Int128>(first_offset + Int128{frame} * frame_bytes, 0, INT64_MAX / 2));
  };
  const bool has_stop = seek.stop_type == GST_SEEK_TYPE_SET && seek.stop >= seek.start;
  seek.format = GST_FORMAT_BYTES;
  seek.start = offset_of(timeline.frame_at(seek.start));
  seek.stop_type = GST_SEEK_TYPE_SET;
  seek.stop = has_stop ? offset_of(timeline.first_frame_from(seek.stop)) : -1;
  return seek.event();
}

GstSegment DumpIndex::to_time_segment(const GstSegment& bytes) const {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.flags = bytes.flags;
  segment.rate = bytes.rate;
  segment.start = segment.time = segment.position =
      timeline.time_of(nearest_frame(static_cast<std::int64_t>(bytes.start)));
  return segment;
}

bool DumpIndex::handle_query(GstQuery* query, GstPad* sink) const {
  GstFormat format = GST_FORMAT_UNDEFINED;
  if (query->type == GST_QUERY_DURATION) gst_query_parse_duration(query, &format, nullptr);
  if (query->type == GST_QUERY_SEEKING)
    gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
  gint64 size = 0;
  if (format != GST_FORMAT_TIME || !gst_pad_peer_query_duration(sink, GST_FORMAT_BYTES, &size) ||
      size < 0) {
    return false;
  }
  const Nanoseconds duration = timeline.time_of(nearest_frame(size));
  if (query->type == GST_QUERY_DURATION) {
    gst_query_set_duration(query, format, duration);
    return true;
  }
  const Owned<GstQuery> bytes{gst_query_new_seeking(GST_FORMAT_BYTES)};
  gboolean is_seekable = FALSE;
  if (gst_pad_peer_query(sink, bytes.get()))
    gst_query_parse_seeking(bytes.get(), nullptr, &is_seekable, nullptr, nullptr);
  gst_query_set_seeking(query, format, is_seekable, 0, duration);
  return true;
}

}  // namespace itu
