// Prints every buffer and message that itufilesrc gives for a file, each as one line of JSON.
// media.py reads these lines for the tests in this folder.
//
// Usage: itu-dump-file [PROPERTY=VALUE | pads=NAME,... | seek=START[:STOP]]...
// Without pads=, it links every pad. START and STOP are in nanoseconds. It seeks while paused.
#include <gst/video/video.h>

#include <array>
#include <iostream>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "elements/wrappers/owned.hpp"
#include "engine/base/json.hpp"

namespace {

using itu::Owned;
using itu::Record;
using itu::take_string;

void print(const Record& record) {
  static std::mutex mutex;
  const std::scoped_lock lock{mutex};
  std::cout << '{' << itu::json_members(record, ", ") << "}\n";
}

// Like FFmpeg's framemd5, this leaves out the padding at the end of each row.
std::string picture_md5(GstBuffer* buffer, GstCaps* caps) {
  GstVideoInfo info;
  GstVideoFrame frame;
  if (!gst_video_info_from_caps(&info, caps) ||
      !gst_video_frame_map(&frame, &info, buffer, GST_MAP_READ))
    return "unmapped";
  GChecksum* sum = g_checksum_new(G_CHECKSUM_MD5);
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES(&frame); ++plane) {
    std::array<gint, GST_VIDEO_MAX_COMPONENTS> components{};
    gst_video_format_info_component(info.finfo, plane, components.data());
    const gint c = components[0];
    const auto* row = static_cast<const guchar*>(frame.data[plane]);
    for (int y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT(&frame, c);
         ++y, row += frame.info.stride[plane])
      g_checksum_update(
          sum, row,
          GST_VIDEO_FRAME_COMP_WIDTH(&frame, c) * GST_VIDEO_FRAME_COMP_PSTRIDE(&frame, c));
  }
  std::string digits = g_checksum_get_string(sum);
  g_checksum_free(sum);
  gst_video_frame_unmap(&frame);
  return digits;
}

Record picture_record(GstBuffer* buffer, GstCaps* caps) {
  const auto has = [&](unsigned flag) { return GST_BUFFER_FLAG_IS_SET(buffer, flag) != 0; };
  Record record{{"md5", picture_md5(buffer, caps)},
                {"interlaced", has(GST_VIDEO_BUFFER_FLAG_INTERLACED)},
                {"tff", has(GST_VIDEO_BUFFER_FLAG_TFF)},
                {"rff", has(GST_VIDEO_BUFFER_FLAG_RFF)},
                {"shared", GST_MEMORY_IS_READONLY(gst_buffer_peek_memory(buffer, 0)) != 0}};
  if (const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer)) {
    const GstVideoTimeCode& code = meta->tc;
    const bool drops = (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0;
    record.push_back(
        {"timecode", take_string(g_strdup_printf("%02u:%02u:%02u%c%02u", code.hours, code.minutes,
                                                 code.seconds, drops ? ';' : ':', code.frames))});
  }
  if (const GstVideoCaptionMeta* meta = gst_buffer_get_video_caption_meta(buffer))
    record.push_back({"captions", take_string(g_base64_encode(meta->data, meta->size))});
  if (const GstVideoAFDMeta* meta = gst_buffer_get_video_afd_meta(buffer))
    record.push_back({"afd", static_cast<int>(meta->afd)});
  return record;
}

void on_buffer(GstElement* sink, GstBuffer* buffer, GstPad* pad, gpointer /*data*/) {
  const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
  const std::string name = GST_OBJECT_NAME(sink);
  print(Record{{"type", name},
               {"caps", take_string(gst_caps_to_string(caps.get()))},
               {"time", buffer->pts},
               {"duration", buffer->duration},
               {"bytes", gst_buffer_get_size(buffer)}} +
        (name.starts_with("video") ? picture_record(buffer, caps.get()) : Record{}));
}

void on_pad(GstElement* source, GstPad* pad, const std::string* wanted) {
  if (!wanted->empty() && wanted->find(GST_PAD_NAME(pad)) == std::string::npos) return;
  GstElement* sink = gst_element_factory_make_full("fakesink", "name", GST_PAD_NAME(pad),
                                                   "signal-handoffs", TRUE, nullptr);
  g_signal_connect(sink, "handoff", G_CALLBACK(on_buffer), nullptr);
  gst_bin_add(GST_BIN(GST_ELEMENT_PARENT(source)), sink);
  gst_element_sync_state_with_parent(sink);
  gst_pad_link(pad, GST_PAD(sink->sinkpads->data));
}

// Prints messages until one of `types` comes. Returns false if an error comes first.
bool wait_for(GstBus* bus, int types) {
  while (true) {
    const Owned<GstMessage> message{gst_bus_timed_pop(bus, GST_CLOCK_TIME_NONE)};
    const GstStructure* fields = gst_message_get_structure(message.get());
    if (message->type == GST_MESSAGE_ELEMENT)
      print({{"type", std::string{gst_structure_get_name(fields)}},
             {"fields", take_string(gst_structure_to_string(fields))}});
    if (GError* error = nullptr;
        fields != nullptr && gst_structure_get(fields, "gerror", G_TYPE_ERROR, &error, nullptr))
      print({{"type", std::string{GST_MESSAGE_TYPE_NAME(message.get())}},
             {"text", std::string{Owned<GError>{error} -> message}}});
    if (message->type == GST_MESSAGE_ERROR) return false;
    if ((message->type & types) != 0) return true;
  }
}

void print_queries(GstElement* pipeline) {
  gint64 length = 0;
  gint64 position = 0;
  gst_element_query_duration(pipeline, GST_FORMAT_TIME, &length);
  gst_element_query_position(pipeline, GST_FORMAT_TIME, &position);
  print({{"type", std::string{"queries"}},
         {"duration", itu::as_count(length)},
         {"position", itu::as_count(position)}});
}

bool play(GstElement* pipeline, const std::vector<std::string>& seeks) {
  const Owned<GstBus> bus{gst_element_get_bus(pipeline)};
  gst_element_set_state(pipeline, GST_STATE_PAUSED);
  if (!wait_for(bus.get(), GST_MESSAGE_ASYNC_DONE)) return false;
  for (const std::string& seek : seeks) {
    const std::size_t colon = seek.find(':');
    const bool is_done =
        gst_element_seek(pipeline, 1, GST_FORMAT_TIME,
                         static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE),
                         GST_SEEK_TYPE_SET, std::stoll(seek), GST_SEEK_TYPE_SET,
                         colon != std::string::npos ? std::stoll(seek.substr(colon + 1)) : -1);
    if (!is_done || !wait_for(bus.get(), GST_MESSAGE_ASYNC_DONE)) return false;
  }
  print_queries(pipeline);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  return wait_for(bus.get(), GST_MESSAGE_EOS);
}

}  // namespace

int main(int argc, char** argv) try {
  gst_init(nullptr, nullptr);
  const Owned<GstElement> pipeline{GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))};
  GstElement* source = gst_element_factory_make("itufilesrc", nullptr);
  gst_bin_add(GST_BIN(pipeline.get()), source);
  std::string pads;
  std::vector<std::string> seeks;
  for (const std::string word : std::span{argv + 1, argv + argc}) {
    const std::string name = word.substr(0, word.find('='));
    const std::string value = word.substr(name.size() + 1);
    if (name == "pads") {
      pads = value;
    } else if (name == "seek") {
      seeks.push_back(value);
    } else if (name == "location") {
      g_object_set(source, "location", value.c_str(), nullptr);
    } else {
      gst_util_set_object_arg(G_OBJECT(source), name.c_str(), value.c_str());
    }
  }
  g_signal_connect(source, "pad-added", G_CALLBACK(on_pad), &pads);
  const bool has_played = play(pipeline.get(), seeks);
  gst_element_set_state(pipeline.get(), GST_STATE_NULL);
  return has_played ? 0 : 1;
} catch (const std::exception& failure) {
  std::cerr << failure.what() << '\n';
  return 2;
}
