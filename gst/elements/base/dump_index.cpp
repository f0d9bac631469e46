#include "elements/base/dump_index.hpp"

namespace itu {

FrameNumber DumpIndex::frame_near(std::int64_t offset) const {
  return std::max<FrameNumber>((offset - first_offset + frame_bytes / 2) / frame_bytes, 0);
}

Owned<GstEvent> DumpIndex::in_bytes(GstEvent* seek) const {
  gdouble rate = 1;
  GstFormat format{};
  GstSeekFlags flags{};
  GstSeekType start_type{};
  GstSeekType stop_type{};
  gint64 start = 0;
  gint64 stop = 0;
  gst_event_parse_seek(seek, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (format != GST_FORMAT_TIME || rate <= 0 || start_type != GST_SEEK_TYPE_SET || start < 0)
    return nullptr;
  const auto offset_of = [&](FrameNumber frame) {
    return static_cast<gint64>(
        std::clamp<Int128>(first_offset + Int128{frame} * frame_bytes, 0, INT64_MAX / 2));
  };
  const bool has_stop = stop_type == GST_SEEK_TYPE_SET && stop >= start;
  Owned<GstEvent> result{gst_event_new_seek(rate, GST_FORMAT_BYTES, flags, start_type,
                                            offset_of(timeline.frame_at(start)), GST_SEEK_TYPE_SET,
                                            has_stop ? offset_of(timeline.first_from(stop)) : -1)};
  gst_event_set_seqnum(result.get(), gst_event_get_seqnum(seek));
  return result;
}

GstSegment DumpIndex::in_time(const GstSegment& bytes) const {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.flags = bytes.flags;
  segment.rate = bytes.rate;
  segment.start = segment.time = segment.position =
      timeline.time_of(frame_near(static_cast<std::int64_t>(bytes.start)));
  return segment;
}

bool DumpIndex::answer(GstQuery* query, GstPad* sink) const {
  GstFormat format = GST_FORMAT_UNDEFINED;
  if (query->type == GST_QUERY_DURATION) gst_query_parse_duration(query, &format, nullptr);
  if (query->type == GST_QUERY_SEEKING)
    gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
  gint64 size = 0;
  if (format != GST_FORMAT_TIME || !gst_pad_peer_query_duration(sink, GST_FORMAT_BYTES, &size) ||
      size < 0) {
    return false;
  }
  const Nanoseconds duration = timeline.time_of(frame_near(size));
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
