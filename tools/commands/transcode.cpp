#include "commands/transcode.hpp"

#include <gst/video/video.h>

#include <utility>

#include "commands/sound.hpp"
#include "common/file_run.hpp"

namespace tool {
namespace {

std::string chain_for(const std::string& conforming) {
  return (conforming.empty()
              ? "ituconvert name=first ! video/x-raw,format=v210,colorimetry=bt709"
              : "ituconform name=first " + conforming + " ! video/x-raw,format=v210") +
         " ! queue ! qtmux name=mux ! filesink name=out";
}

class Transcoder final : public FileRun {
 public:
  Transcoder(const fs::path& input, const fs::path& output, const Transcoding& job)
      : FileRun{input, chain_for(job.conforming), job.settings, "Converting"},
        keeps_size_{job.conforming.empty()},
        keeps_sound_{job.keeps_sound} {
    pipeline().set("out", "location", output);
    gst_pad_add_probe(pipeline().pad("first", "src").get(), GST_PAD_PROBE_TYPE_BUFFER, on_result,
                      this, nullptr);
    gst_pad_add_probe(pipeline().pad("first", "src").get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                      on_end, this, nullptr);
  }

  Transcoded transcode() {
    run();
    console().say(itu::text("Made:  ", counted(made_, "frame"), " of ",
                            describe(gst_sample_get_caps(middle_.get()))));
    for (const auto& sound : sounds_) console().say("Sound: " + sound->describe());
    return {std::move(middle_), !extent().shortfall()};
  }

 private:
  bool take_stream(GstPad* pad) override {
    if (!keeps_sound_) return false;
    std::unique_ptr<SoundTrack> sound = SoundTrack::keep(pad, pipeline().element("mux").get());
    if (!sound) return false;
    sounds_.push_back(std::move(sound));
    has_sound_ = true;
    return true;
  }

  void on_message(const GstStructure* fields) override {
    double speed = 1;
    if (gst_structure_has_name(fields, "ituretime"))
      gst_structure_get_double(fields, "speed", &speed);
    if (speed != 1 && has_sound_)
      throw itu::Refusal{
          "The picture would change its speed, and leave the sound behind. Use --no-sound, and "
          "retime the sound apart."};
  }

  void on_left_out(std::string_view media_type) override {
    if (!media_type.starts_with("audio/")) {
      note(itu::text("A further stream, ", media_type, ", is left out."));
    } else if (keeps_sound_) {
      refuse(
          media_type == "audio/x-raw"
              ? "A sound track is empty, or has more than 16 channels. Use --no-sound."
              : itu::text(
                    "Its sound, ", media_type,
                    ", cannot be decoded. Install GStreamer's plugin for it, or use --no-sound."));
    }
  }

  [[nodiscard]] std::string how_to_set() const override {
    return "--set NAME=VALUE gives such a setting.";
  }

  void on_tags(const GstTagList* tags) override {
    const char* turn = nullptr;
    gst_tag_list_peek_string_index(tags, GST_TAG_IMAGE_ORIENTATION, 0, &turn);
    if (turn != nullptr && !g_str_equal(turn, "rotate-0")) {
      note(itu::text("The file asks players for ", turn,
                     ". The output has the pictures as they are stored, and will not be turned."));
    }
  }

  void on_caps(GstCaps* caps) override {
    if (!keeps_size_) return;
    GstVideoInfo info;
    gst_video_info_from_caps(&info, caps);
    const std::pair size{info.width, info.height};
    const bool changed = size_.has_value() && size_ != size;
    size_ = size;
    if (changed || std::min(info.width, info.height) < 16) {
      refuse(
          "A QuickTime file needs one picture size throughout, of 16x16 or more. Give it one with "
          "--system.");
    } else if (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED) {
      note("The scan may change from frame to frame, so the file will not state a field order.");
    }
  }

  static GstPadProbeReturn on_result(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
    auto* self = static_cast<Transcoder*>(data);
    ++self->made_;
    if (!self->middle_ || self->extent().percent() <= 50) {
      const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
      self->middle_.reset(
          gst_sample_new(GST_PAD_PROBE_INFO_BUFFER(info), caps.get(), nullptr, nullptr));
    }
    return GST_PAD_PROBE_OK;
  }

  // qtmux cannot finish a track that it has no caps for.
  static GstPadProbeReturn on_end(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    auto* self = static_cast<Transcoder*>(data);
    if (GST_PAD_PROBE_INFO_EVENT(info)->type != GST_EVENT_EOS || self->made_ > 0)
      return GST_PAD_PROBE_OK;
    self->refuse(kNoPicture);
    return GST_PAD_PROBE_DROP;
  }

  bool keeps_size_;
  bool keeps_sound_;
  std::atomic<bool> has_sound_ = false;
  long made_ = 0;
  std::vector<std::unique_ptr<SoundTrack>> sounds_;
  std::optional<std::pair<int, int>> size_;
  Owned<GstSample> middle_;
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

Transcoded transcode(const std::filesystem::path& input, const std::filesystem::path& output,
                     const Transcoding& job) {
  return Transcoder{input, output, job}.transcode();
}

}  // namespace tool
