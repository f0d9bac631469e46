#include "common/file_run.hpp"

#include <gst/video/video.h>

#include <fstream>
#include <utility>

namespace tool {

std::string describe(GstCaps* caps) {
  const GstStructure* fields = gst_caps_get_structure(caps, 0);
  GstVideoInfo info;
  gst_video_info_from_caps(&info, caps);
  const auto tag = [&](const char* name) {
    const char* value = gst_structure_get_string(fields, name);
    return itu::text(", ", name, " ", value != nullptr ? value : "not tagged");
  };
  return itu::text(
      info.width, "x", info.height, " ", GST_VIDEO_INFO_NAME(&info), ", ",
      gst_video_interlace_mode_to_string(info.interlace_mode), ", ",
      info.fps_n == 0 ? "variable rate" : itu::text(info.fps_n, "/", info.fps_d, " frames/s"),
      tag("colorimetry"), tag("chroma-site"));
}

FileRun::FileRun(const fs::path& input, const std::string& chain, std::string activity)
    : activity_{std::move(activity)},
      pipeline_{"filesrc name=in ! decodebin name=decode " + chain},
      sink_{pipeline_.pad("first", "sink")} {
  pipeline_.set("in", "location", input);
  std::ifstream file{input, std::ios::binary};
  true_tags_ = QuickTimeTags::read(file);
  const Owned<GstElement> decoder = pipeline_.element("decode");
  g_signal_connect(decoder.get(), "pad-added", G_CALLBACK(on_stream), this);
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
                   if (frames_ > 0) console_.progress(activity_, percent_, frames_);
                 }});
  if (frames_ == 0) throw itu::Refusal{"It holds no picture that could be decoded."};
  console_.progress(activity_, 100, frames_);
  if (const auto note = shortfall()) console_.say("Note: " + *note);
}

std::optional<std::string> FileRun::shortfall() const {
  if (next_time_ + std::max<GstClockTime>(duration_ / 20, GST_SECOND / 5) >= duration_)
    return std::nullopt;
  return itu::text("The video ends after ", next_time_ / GST_MSECOND, " ms, but the file claims ",
                   duration_ / GST_MSECOND, " ms. It may have been cut short.");
}

void FileRun::on_note(GstMessage* message, const std::string& text) {
  if (!prints(text)) return;
  // Before the first frame, another element's warning is mostly the start of an error.
  const bool ours = g_str_has_prefix(G_OBJECT_TYPE_NAME(message->src), "GstItu");
  if ((ours || (message->type == GST_MESSAGE_WARNING && frames_ > 0)) && notes_.insert(text).second)
    console_.say("Note: " + text);
  if (ours && !std::exchange(noted_properties_, true)) {
    console_.say(
        "Note: Those are the plugin's elements and settings. The pages in docs/ have pipelines for "
        "them.");
  }
}

void FileRun::on_stream(GstElement* /*decoder*/, GstPad* pad, FileRun* self) {
  if (!gst_pad_is_linked(self->sink_.get()) &&
      gst_pad_link(pad, self->sink_.get()) == GST_PAD_LINK_OK)
    return;
  if (!self->take_stream(pad)) self->left_streams_out_ = true;
}

void FileRun::on_last_stream(GstElement* decoder, FileRun* self) {
  if (!gst_pad_is_linked(self->sink_.get())) {
    GST_ELEMENT_ERROR(decoder, STREAM, WRONG_TYPE,
                      ("It has no video that can be decoded, of up to 16384x16384."), (nullptr));
  } else if (self->left_streams_out_) {
    self->console_.say("Note: Streams other than the first video and the sound are left out.");
  }
}

void FileRun::on_event(Owned<GstEvent>& event) {
  if (event->type == GST_EVENT_CAPS) {
    GstCaps* given = nullptr;
    gst_event_parse_caps(event.get(), &given);
    const Owned<GstCaps> caps{gst_caps_copy(given)};
    true_tags_.apply_to(caps.get());
    event.reset(gst_event_new_caps(caps.get()));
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
  next_time_ = frame->pts +
               (GST_BUFFER_DURATION_IS_VALID(frame.get()) ? frame->duration : kFallbackDuration);
  gint64 duration = 0;
  if (gst_pad_peer_query_duration(sink_.get(), GST_FORMAT_TIME, &duration) && duration > 0) {
    duration_ = duration;
    percent_ =
        static_cast<int>(std::min<guint64>(gst_util_uint64_scale(frame->pts, 100, duration), 99));
  }
  ++frames_;
}

}  // namespace tool
