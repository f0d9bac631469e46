#include "common/file_run.hpp"

#include <gst/video/video.h>

#include <fstream>
#include <utility>

#include "common/demuxers.hpp"

namespace tool {
namespace {

std::string_view media_type(GstCaps* caps) {
  return gst_caps_get_size(caps) > 0 ? gst_structure_get_name(gst_caps_get_structure(caps, 0))
                                     : "unknown";
}

bool is_matroska(std::string_view container) {
  return container == "video/x-matroska" || container == "video/webm";
}

}  // namespace

std::string describe(GstCaps* caps) {
  const GstStructure* fields = gst_caps_get_structure(caps, 0);
  GstVideoInfo info;
  gst_video_info_from_caps(&info, caps);
  const char* order = info.interlace_mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED
                          ? gst_structure_get_string(fields, "field-order")
                          : nullptr;
  const auto tag = [&](const char* name) {
    const char* value = gst_structure_get_string(fields, name);
    return itu::text(", ", name, " ", value != nullptr ? value : "not tagged");
  };
  return itu::text(
      info.width, "x", info.height, " ", GST_VIDEO_INFO_NAME(&info), ", ",
      info.par_n == info.par_d ? "" : itu::text(info.par_n, ":", info.par_d, " pixels, "),
      order != nullptr ? order : gst_video_interlace_mode_to_string(info.interlace_mode), ", ",
      info.fps_n == 0 ? "variable rate" : itu::text(info.fps_n, "/", info.fps_d, " frames/s"),
      tag("colorimetry"), tag("chroma-site"));
}

FileRun::FileRun(const fs::path& input, const std::string& chain, const UserSettings& settings,
                 std::string activity)
    : activity_{std::move(activity)},
      pipeline_{"filesrc name=in ! decodebin name=decode " + chain},
      sink_{pipeline_.pad("first", "sink")} {
  pipeline_.set("in", "location", input);
  pipeline_.set("first", settings);
  std::ifstream file{input, std::ios::binary};
  true_tags_ = QuickTimeTags::read(file);
  const Owned<GstElement> decoder = pipeline_.element("decode");
  g_signal_connect(decoder.get(), "pad-added", G_CALLBACK(on_stream), this);
  const Owned<GstPad> bytes = pipeline_.pad("in", "src");
  early_errors_.keep(bytes.get(), decoder.get());
  if (true_tags_.length) {
    hide_movie_length(bytes.get(), *true_tags_.length);
    extent_.claim(true_tags_.length->time, Extent::Claim::stated);
  }
  g_signal_connect(pipeline_.element("typefind").get(), "have-type", G_CALLBACK(on_type), this);
  g_signal_connect(decoder.get(), "unknown-type", G_CALLBACK(on_unknown), this);
  g_signal_connect(decoder.get(), "no-more-pads", G_CALLBACK(on_last_stream), this);
  const auto watch = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    auto* self = static_cast<FileRun*>(data);
    if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) == 0) {
      Owned<GstEvent> event{GST_PAD_PROBE_INFO_EVENT(info)};
      self->on_event(event);
      info->data = event.release();
    } else {
      Owned<GstBuffer> frame{GST_PAD_PROBE_INFO_BUFFER(info)};
      self->on_frame(frame);
      info->data = frame.release();
    }
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(
      sink_.get(),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM),
      watch, this, nullptr);
}

void FileRun::run() {
  pipeline_.run({[this](GstMessage* message, const std::string& text) { on_note(message, text); },
                 [this](const GstStructure* fields) { on_message(fields); },
                 [this] {
                   if (frames_ > 0) console_.progress(activity_, extent_.percent(), frames_);
                 }});
  if (frames_ == 0) throw itu::Refusal{kNoPicture};
  console_.progress(activity_, 100, frames_);
  if (const auto text = extent_.shortfall()) note(*text);
}

void FileRun::refuse(const std::string& text) {
  GST_ELEMENT_ERROR(pipeline_.element("decode").get(), STREAM, FORMAT, ("%s", text.c_str()),
                    (nullptr));
}

void FileRun::on_note(GstMessage* message, const std::string& text) {
  if (!prints(text)) return;
  // Before the first frame, another element's warning is mostly the start of an error.
  const bool ours = g_str_has_prefix(G_OBJECT_TYPE_NAME(message->src), "GstItu");
  if (ours || (message->type == GST_MESSAGE_WARNING && frames_ > 0)) note(text);
  if (ours && (text.find('=') != std::string::npos || text.find(" in-") != std::string::npos))
    note(how_to_set());
}

void FileRun::on_type(GstElement* /*finder*/, guint /*certainty*/, GstCaps* caps, FileRun* self) {
  self->container_ = media_type(caps);
}

void FileRun::on_stream(GstElement* decoder, GstPad* pad, FileRun* self) {
  if (is_matroska(self->container_)) keep_matroska_origin(pad);
  if (!gst_pad_is_linked(self->sink_.get()) &&
      gst_pad_link(pad, self->sink_.get()) == GST_PAD_LINK_OK)
    return await_first_frame(pad);
  const auto follow = [](GstPad* stream, GstPadProbeInfo* info, gpointer extent) {
    static_cast<Extent*>(extent)->follow(stream, GST_PAD_PROBE_INFO_BUFFER(info));
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, follow, &self->extent_, nullptr);
  if (self->take_stream(pad)) return;
  // It is read to its end, which may be the file's.
  GstElement* drain = gst_element_factory_make_full("fakesink", "async", FALSE, nullptr);
  gst_bin_add(GST_BIN(GST_ELEMENT_PARENT(decoder)), drain);
  gst_element_sync_state_with_parent(drain);
  gst_pad_link(pad, GST_PAD(drain->sinkpads->data));
  self->on_left_out(media_type(Owned<GstCaps>{gst_pad_query_caps(pad, nullptr)}.get()));
}

void FileRun::on_unknown(GstElement* /*decoder*/, GstPad* /*pad*/, GstCaps* caps, FileRun* self) {
  const std::string_view type = media_type(caps);
  if (type.starts_with("video/")) self->undecodable_video_ = type;
  self->on_left_out(type);
}

void FileRun::on_last_stream(GstElement* /*decoder*/, FileRun* self) {
  if (gst_pad_is_linked(self->sink_.get())) return;
  self->refuse(self->undecodable_video_.empty()
                   ? "It has no video, or none within the limit of 16384x16384."
                   : "Its video, " + self->undecodable_video_ +
                         ", cannot be decoded. Install GStreamer's plugin for it.");
}

void FileRun::on_event(Owned<GstEvent>& event) {
  if (event->type == GST_EVENT_CAPS) {
    GstCaps* given = nullptr;
    gst_event_parse_caps(event.get(), &given);
    const Owned<GstCaps> caps{gst_caps_copy(given)};
    true_tags_.apply_to(caps.get());
    event.reset(gst_event_new_caps(caps.get()));
    gst_video_info_from_caps(&video_, caps.get());
    const std::string found = describe(caps.get());
    if (std::exchange(found_, found) == found) return;
    console_.say("Found: " + found);
    on_caps(caps.get());
  } else if (event->type == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event.get(), &tags);
    on_tags(tags);
  }
}

void FileRun::on_frame(Owned<GstBuffer>& frame) {
  // A still picture or a bare stream may lack times, and a QuickTime file cannot.
  constexpr GstClockTime kFallbackDuration = GST_SECOND / 25;
  if (!GST_BUFFER_PTS_IS_VALID(frame.get()) ||
      (frames_ == 0 && !GST_BUFFER_DURATION_IS_VALID(frame.get()))) {
    itu::make_writable(frame);
    if (!GST_BUFFER_PTS_IS_VALID(frame.get())) frame->pts = next_time_;
    if (!GST_BUFFER_DURATION_IS_VALID(frame.get())) frame->duration = kFallbackDuration;
  }
  if (frames_ > 0 && video_.fps_n > 0 &&
      frame->pts > next_time_ + GST_SECOND * video_.fps_d / video_.fps_n * 3 / 4)
    note("Frames are missing, or their times are uneven.");
  next_time_ = frame->pts +
               (GST_BUFFER_DURATION_IS_VALID(frame.get()) ? frame->duration : kFallbackDuration);
  extent_.follow(sink_.get(), frame.get());
  if (frames_ == 0) first_time_ = frame->pts;
  add_timecode(frame);
  if (!true_tags_.length) read_length();
  ++frames_;
}

// A parser's estimate improves as it goes.
void FileRun::read_length() {
  const bool is_stated = is_matroska(container_) || container_ == "application/mxf";
  gint64 length = 0;
  if (gst_pad_peer_query_duration(sink_.get(), GST_FORMAT_TIME, &length) && length > 0)
    extent_.claim(length, is_stated ? Extent::Claim::stated : Extent::Claim::estimated);
}

void FileRun::add_timecode(Owned<GstBuffer>& frame) {
  if (!true_tags_.timecode || gst_buffer_get_video_time_code_meta(frame.get()) != nullptr) return;
  const guint64 index = gst_util_uint64_scale_round(frame->pts - std::min(first_time_, frame->pts),
                                                    video_.fps_n, video_.fps_d * GST_SECOND);
  const std::optional<GstVideoTimeCode> label = true_tags_.timecode->label(video_, index);
  if (!label)
    return note("The timecode track does not fit the video's frame rate, and is left out.");
  itu::make_writable(frame);
  gst_buffer_add_video_time_code_meta(frame.get(), &*label);
}

}  // namespace tool
