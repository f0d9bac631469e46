#include "elements/base/generator.hpp"

namespace itu {

Owned<GstBuffer> Generator::new_buffer() {
  GstBuffer* buffer = nullptr;
  const GstFlowReturn flow =
      Instance::parent_class()->alloc(source(), 0, output().info().size, &buffer);
  if (flow == GST_FLOW_FLUSHING) return nullptr;
  if (flow != GST_FLOW_OK) throw Error{"Downstream's pool gives no buffer. Check its memory."};
  allocation_.prepare(buffer, output().info());
  return Owned<GstBuffer>{buffer};
}

Owned<GstCaps> Generator::negotiate_output(GstCaps* candidates) {
  out_ = VideoCaps{choose_output(candidates).get()};
  set_frame_rate(output().frame_rate());
  configure(output());
  return Owned<GstCaps>{gst_caps_ref(output().caps())};
}

bool Generator::handle_query(GstQuery* query) {
  if (query->type != GST_QUERY_CONVERT) return TimedSource::handle_query(query);
  const Owned<GstCaps> caps{gst_pad_get_current_caps(source()->srcpad)};
  GstVideoInfo info;
  if (!caps || !gst_video_info_from_caps(&info, caps.get()) || info.fps_n == 0) return false;
  GstFormat from = GST_FORMAT_DEFAULT;
  GstFormat to = GST_FORMAT_TIME;
  gint64 given = 0;
  gint64 result = 0;
  gst_query_parse_convert(query, &from, &given, &to, nullptr);
  // A frame's timestamp is rounded down, so GStreamer would convert it to the frame before.
  if (from == GST_FORMAT_TIME && to != GST_FORMAT_TIME && given >= 0) {
    const FrameNumber frame = Timeline{{info.fps_n, info.fps_d}}.frame_at(given);
    if (!gst_video_info_convert(&info, GST_FORMAT_DEFAULT, frame, to, &result)) return false;
  } else if (!gst_video_info_convert(&info, from, given, to, &result)) {
    return false;
  }
  gst_query_set_convert(query, from, given, to, result);
  return true;
}

void Generator::stop() {
  out_.reset();
  allocation_ = {};
}

}  // namespace itu
