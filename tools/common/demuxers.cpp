#include "common/demuxers.hpp"

#include <algorithm>

namespace tool {
namespace {

GstPadProbeReturn blank_length(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
  const auto* length = static_cast<const MovieLength*>(data);
  GstBuffer* read = GST_PAD_PROBE_INFO_BUFFER(info);
  const guint64 from = std::max<guint64>(length->offset, info->offset);
  const guint64 to =
      std::min<guint64>(length->offset + length->bytes, info->offset + gst_buffer_get_size(read));
  if (from < to) {
    info->data = read = gst_buffer_make_writable(read);
    gst_buffer_memset(read, from - info->offset, 0, to - from);
  }
  return GST_PAD_PROBE_OK;
}

GstPadProbeReturn move_origin(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
  GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
  if (event->type != GST_EVENT_SEGMENT) return GST_PAD_PROBE_OK;
  GstSegment segment;
  gst_event_copy_segment(event, &segment);
  if (segment.base == 0 && segment.start < GST_SECOND / 2) {
    segment.base = segment.start;
    info->data = gst_event_new_segment(&segment);
    gst_event_unref(event);
  }
  return GST_PAD_PROBE_OK;
}

// A pad sends again any sticky event that was dropped.
GstPadProbeReturn drop_early_events(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
  const bool is_early = (info->type & GST_PAD_PROBE_TYPE_BUFFER) == 0 &&
                        GST_PAD_PROBE_INFO_EVENT(info)->type != GST_EVENT_EOS;
  return is_early ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_REMOVE;
}

}  // namespace

void hide_movie_length(GstPad* file, const MovieLength& length) {
  gst_pad_add_probe(
      file, static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BUFFER),
      blank_length, const_cast<MovieLength*>(&length), nullptr);
}

void keep_matroska_origin(GstPad* stream) {
  gst_pad_add_probe(stream, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, move_origin, nullptr, nullptr);
}

void await_first_frame(GstPad* stream) {
  gst_pad_add_probe(
      stream,
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM),
      drop_early_events, nullptr, nullptr);
}

}  // namespace tool
