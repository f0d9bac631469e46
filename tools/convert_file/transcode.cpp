#include "convert_file/transcode.hpp"

#include <gst/video/video.h>
#include <unistd.h>

#include <atomic>
#include <iostream>
#include <mutex>
#include <optional>
#include <utility>

#include "standard/refusal.hpp"

namespace tool {
namespace {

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

// One line that rewrites itself on a terminal; elsewhere a line for each tenth.
class Console {
 public:
  void say(const std::string& line) {
    const std::scoped_lock lock{mutex_};
    std::cout << (terminal_ ? "\r\033[K" : "") << line << std::endl;
  }

  void progress(int percent, long frames) {
    const std::scoped_lock lock{mutex_};
    const std::string line = itu::text("Converting: ", percent, "% (", frames, " frames)");
    if (terminal_) {
      std::cout << "\r\033[K" << line << std::flush;
    } else if (percent / 10 > tenths_) {
      std::cout << line << std::endl;
    }
    tenths_ = std::max(tenths_, percent / 10);
  }

 private:
  std::mutex mutex_;
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  int tenths_ = -1;
};

class Transcoder {
 public:
  Transcoder(const std::filesystem::path& input, const std::filesystem::path& output) {
    pipeline_.set("in", "location", input);
    pipeline_.set("out", "location", output);
    const Owned<GstElement> decoder = pipeline_.element("decode");
    g_signal_connect(decoder.get(), "pad-added", G_CALLBACK(on_stream), this);
    g_signal_connect(decoder.get(), "no-more-pads", G_CALLBACK(on_last_stream), this);
    gst_pad_add_probe(sink_.get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_event, this, nullptr);
    gst_pad_add_probe(source_.get(), GST_PAD_PROBE_TYPE_BUFFER, on_frame, this, nullptr);
  }

  Owned<GstSample> run() {
    const auto note = [this](GstMessage* message, const std::string& text) {
      // Before the first frame, another element's warning is mostly the start of an error.
      const bool ours = message->src == GST_OBJECT_PARENT(sink_.get());
      if (ours || (message->type == GST_MESSAGE_WARNING && frames_ > 0))
        console_.say("Note: " + text);
      if (ours && !std::exchange(noted_properties_, true)) {
        console_.say(
            "Note: Those are settings of ituconvert. docs/elements.md has pipelines for it.");
      }
    };
    pipeline_.run({note, [this] {
                     if (frames_ > 0) console_.progress(percent_, frames_);
                   }});
    if (!middle_) throw itu::Refusal{"It holds no picture that could be decoded."};
    console_.progress(100, frames_);
    if (next_time_ + std::max<GstClockTime>(duration_ / 20, GST_SECOND / 5) < duration_) {
      console_.say(itu::text("Note: The video ends after ", next_time_ / GST_MSECOND,
                             " ms, but the file claims ", duration_ / GST_MSECOND,
                             " ms. It may have been cut short."));
    }
    console_.say(itu::text("Made:  ", frames_.load(), " frames of ",
                           describe(gst_sample_get_caps(middle_.get()))));
    return std::move(middle_);
  }

 private:
  static void on_stream(GstElement* /*decoder*/, GstPad* pad, Transcoder* self) {
    if (!gst_pad_is_linked(self->sink_.get()) &&
        gst_pad_link(pad, self->sink_.get()) == GST_PAD_LINK_OK)
      return;
    self->has_other_streams_ = true;
  }

  static void on_last_stream(GstElement* decoder, Transcoder* self) {
    if (!gst_pad_is_linked(self->sink_.get())) {
      GST_ELEMENT_ERROR(decoder, STREAM, WRONG_TYPE,
                        ("It has no video that can be decoded, of up to 16384x16384."), (nullptr));
    } else if (self->has_other_streams_) {
      self->console_.say(
          "Note: Only the first video stream is converted; sound and other streams are left out.");
    }
  }

  static GstPadProbeReturn on_event(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    auto* self = static_cast<Transcoder*>(data);
    GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event, &caps);
      self->look_at(caps);
    } else if (GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
      GstTagList* tags = nullptr;
      gst_event_parse_tag(event, &tags);
      const char* turn = nullptr;
      gst_tag_list_peek_string_index(tags, GST_TAG_IMAGE_ORIENTATION, 0, &turn);
      if (turn != nullptr && !g_str_equal(turn, "rotate-0") &&
          !std::exchange(self->noted_turn_, true)) {
        self->console_.say(itu::text("Note: The file asks players for ", turn,
                                     "; the pictures stay as they are stored."));
      }
    }
    return GST_PAD_PROBE_OK;
  }

  void look_at(GstCaps* caps) {
    const std::string found = describe(caps);
    if (std::exchange(found_, found) == found) return;
    console_.say("Found: " + found);
    GstVideoInfo info;
    gst_video_info_from_caps(&info, caps);
    const std::pair size{info.width, info.height};
    const bool changed = size_.has_value() && size_ != size;
    size_ = size;
    if (changed || std::min(info.width, info.height) < 16) {
      GST_ELEMENT_ERROR(GST_OBJECT_PARENT(sink_.get()), STREAM, FORMAT,
                        ("A QuickTime file needs one picture size throughout, of 16x16 or more. "
                         "Scale the video first."),
                        (nullptr));
    } else if (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED) {
      console_.say(
          "Note: The scan may change from frame to frame, so the file will not state a field "
          "order.");
    }
  }

  static GstPadProbeReturn on_frame(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
    auto* self = static_cast<Transcoder*>(data);
    GstBuffer* frame = self->timed(GST_PAD_PROBE_INFO_BUFFER(info));
    info->data = frame;
    gint64 duration = 0;
    if (gst_pad_query_duration(pad, GST_FORMAT_TIME, &duration) && duration > 0) {
      self->duration_ = duration;
      self->percent_ = static_cast<int>(
          std::min<guint64>(gst_util_uint64_scale(GST_BUFFER_PTS(frame), 100, duration), 99));
    }
    if (!self->middle_ || self->percent_ <= 50) {
      const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
      self->middle_.reset(gst_sample_new(frame, caps.get(), nullptr, nullptr));
    }
    ++self->frames_;
    return GST_PAD_PROBE_OK;
  }

  // A still picture or a bare stream may lack times, and a QuickTime file cannot.
  GstBuffer* timed(GstBuffer* frame) {
    if (!GST_BUFFER_PTS_IS_VALID(frame) || (frames_ == 0 && !GST_BUFFER_DURATION_IS_VALID(frame))) {
      frame = gst_buffer_make_writable(frame);
      if (!GST_BUFFER_PTS_IS_VALID(frame)) GST_BUFFER_PTS(frame) = next_time_;
      if (!GST_BUFFER_DURATION_IS_VALID(frame)) GST_BUFFER_DURATION(frame) = kFallbackDuration;
    }
    next_time_ =
        GST_BUFFER_PTS(frame) +
        (GST_BUFFER_DURATION_IS_VALID(frame) ? GST_BUFFER_DURATION(frame) : kFallbackDuration);
    return frame;
  }

  static constexpr GstClockTime kFallbackDuration = GST_SECOND / 25;

  Console console_;
  GstClockTime next_time_ = 0;
  std::string found_;
  std::optional<std::pair<int, int>> size_;
  bool noted_turn_ = false;
  bool noted_properties_ = false;
  GstClockTime duration_ = 0;
  Owned<GstSample> middle_;
  std::atomic<long> frames_ = 0;
  std::atomic<int> percent_ = 0;
  std::atomic<bool> has_other_streams_ = false;
  // After what its threads use, so that it stops first.
  Pipeline pipeline_{
      "filesrc name=in ! decodebin name=decode "
      "ituconvert name=convert ! video/x-raw,format=v210,colorimetry=bt709 ! queue ! qtmux ! "
      "filesink name=out"};
  Owned<GstPad> sink_ = pipeline_.pad("convert", "sink");
  Owned<GstPad> source_ = pipeline_.pad("convert", "src");
};

}  // namespace

void make_sample_clip(const std::filesystem::path& file) {
  const Pipeline pipeline{
      "videotestsrc num-buffers=50 horizontal-speed=2 ! "
      "video/x-raw,format=I420,width=720,height=576,framerate=25/1,pixel-aspect-ratio=12/11 ! "
      "matroskamux ! filesink name=out"};
  pipeline.set("out", "location", file);
  pipeline.run();
}

Owned<GstSample> transcode(const std::filesystem::path& input,
                           const std::filesystem::path& output) {
  return Transcoder{input, output}.run();
}

void write_preview(GstSample* frame, const std::filesystem::path& file) {
  const Pipeline pipeline{
      "appsrc name=in format=time ! ituconvert ! video/x-raw,format=RGB,colorimetry=sRGB ! "
      "videoscale dither=none ! video/x-raw,pixel-aspect-ratio=1/1 ! pngenc ! filesink name=out "
      "sync=false"};
  pipeline.set("out", "location", file);
  const Owned<GstElement> source = pipeline.element("in");
  GstFlowReturn flow = GST_FLOW_OK;
  gst_element_set_state(GST_ELEMENT_PARENT(source.get()), GST_STATE_PAUSED);
  g_signal_emit_by_name(source.get(), "push-sample", frame, &flow);
  g_signal_emit_by_name(source.get(), "end-of-stream", &flow);
  pipeline.run();
}

}  // namespace tool
