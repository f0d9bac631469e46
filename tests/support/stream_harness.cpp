#include "support/stream_harness.hpp"

#include <stdexcept>

#include "engine/base/text.hpp"

namespace support {

Owned<GstBuffer> StreamHarness::next(const reference::Picture& picture, unsigned flags) {
  Owned<GstBuffer> buffer = next(to_buffer(picture, input_info()));
  GST_BUFFER_FLAG_SET(buffer.get(), flags);
  return buffer;
}

Owned<GstBuffer> StreamHarness::next(Owned<GstBuffer> buffer) {
  const GstVideoInfo& info = input_info();
  const int rate_n =
      info.fps_n * (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? 2 : 1);
  if (rate_n == 0) return buffer;
  buffer->pts = frame_time(frames_, rate_n, info.fps_d);
  buffer->duration = frame_time(++frames_, rate_n, info.fps_d) - buffer->pts;
  return buffer;
}

void StreamHarness::feed(const Owned<GstBuffer>& buffer) const {
  gst_harness_push(gst_harness(), gst_buffer_ref(buffer.get()));
}

void StreamHarness::feed(const Pictures& pictures, unsigned flags) {
  for (const reference::Picture& picture : pictures) feed(next(picture, flags));
}

void StreamHarness::flush() {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (GstEvent* event : {gst_event_new_flush_start(), gst_event_new_flush_stop(TRUE),
                          gst_event_new_segment(&segment)}) {
    gst_harness_push_event(gst_harness(), event);
  }
  frames_ = 0;
}

Buffers StreamHarness::take() const {
  Buffers buffers;
  while (GstBuffer* buffer = gst_harness_try_pull(gst_harness())) buffers.emplace_back(buffer);
  return buffers;
}

Buffers StreamHarness::finish() {
  end();
  if (bus().has(GST_MESSAGE_ERROR))
    throw std::runtime_error{itu::joined(messages(GST_MESSAGE_ERROR), " / ")};
  return take();
}

Pictures StreamHarness::run(const Pictures& pictures, unsigned flags) {
  feed(pictures, flags);
  return pictures_of(finish());
}

Pictures StreamHarness::pictures_of(const Buffers& buffers) const {
  Pictures pictures;
  for (const Owned<GstBuffer>& buffer : buffers)
    pictures.push_back(load(buffer.get(), output_info()));
  return pictures;
}

GstClockTime frame_time(guint64 frame, int rate_n, int rate_d) {
  return gst_util_uint64_scale(frame, GST_SECOND * rate_d, rate_n);
}

bool has_contiguous_timestamps(const Buffers& buffers, int rate_n, int rate_d, GstClockTime start) {
  for (std::size_t i = 0; i < buffers.size(); ++i) {
    if (buffers[i]->pts != start + frame_time(i, rate_n, rate_d) ||
        buffers[i]->pts + buffers[i]->duration != start + frame_time(i + 1, rate_n, rate_d)) {
      return false;
    }
  }
  return !buffers.empty();
}

bool shares_memory(GstBuffer* a, GstBuffer* b) {
  return gst_buffer_peek_memory(a, 0) == gst_buffer_peek_memory(b, 0);
}

void add_timecode(GstBuffer* buffer, const std::string& label, int rate_n, int rate_d) {
  const auto part = [&](int index) { return std::stoi(label.substr(3 * index, 2)); };
  const auto flags =
      label[8] == ';' ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : GST_VIDEO_TIME_CODE_FLAGS_NONE;
  gst_buffer_add_video_time_code_meta_full(buffer, rate_n, rate_d, nullptr, flags, part(0), part(1),
                                           part(2), part(3), 0);
}

}  // namespace support
