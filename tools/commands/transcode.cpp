#include "commands/transcode.hpp"

#include <atomic>
#include <optional>
#include <utility>

#include "common/fields.hpp"
#include "common/file_run.hpp"
#include "common/video_words.hpp"

namespace tool {
namespace {

std::string chain_for(const std::string& conforming) {
  return (conforming.empty()
              ? "ituconvert name=first ! video/x-raw,format=v210,colorimetry=bt709"
              : "ituconform name=first " + conforming + " ! video/x-raw,format=v210") +
         " ! queue max-size-bytes=0 max-size-time=0 max-size-buffers=3 ! itufilesink name=out";
}

class Transcoder final : public FileRun {
 public:
  Transcoder(const Input& input, const fs::path& output, const Transcoding& job)
      : FileRun{input, chain_for(job.conforming), job.settings, Job::converting},
        keeps_size_{job.conforming.empty()},
        keeps_sound_{job.keeps_sound} {
    pipeline().set("in", "alpha", "over-black");
    pipeline().set("out", "location", output);
    gst_pad_add_probe(pipeline().pad("first", "src").get(), GST_PAD_PROBE_TYPE_BUFFER, on_result,
                      this, nullptr);
  }

  Transcoded transcode() {
    run();
    console().say(itu::formatted("Made:  {} of {}", counted(made_, "frame"),
                                 describe(gst_sample_get_caps(middle_.get()))));
    for (const std::string& sound : sounds_) console().say("Sound: " + sound);
    return {std::move(middle_), !is_damaged()};
  }

 private:
  void take_stream(const StreamFacts& stream, const StreamFacts& video) override {
    // The timecode goes with the pictures. So do captions, and the writer names those.
    if (stream.kind == "timecode" || (stream.kind == "captions" && stream.codec == "eia_608"))
      return;
    if (stream.kind != "sound") return name_stream(stream, "is left out");
    if (!keeps_sound_) return;
    if (stream.program != video.program)
      return name_stream(stream, "belongs to another programme, and is left out");
    if (!stream.is_decodable) {
      throw itu::Error{
          "Its sound cannot be decoded: this FFmpeg has no decoder for the codec '{}'. Use "
          "--no-sound.",
          stream.codec};
    }
    const Owned<GstPad> track{
        gst_element_request_pad_simple(pipeline().element("out").get(), "audio_%u")};
    source().link(stream, track.get());
    has_sound_ = true;
  }

  void on_message(const GstStructure* fields) override {
    if (gst_structure_has_name(fields, "itufilesink-sound"))
      sounds_.push_back(words(fields, "description"));
    if (gst_structure_has_name(fields, "ituretime") && number(fields, "speed") != 1 && has_sound_) {
      throw itu::Error{
          "The picture would change its speed, and leave the sound behind. Use --no-sound, and "
          "retime the sound apart."};
    }
  }

  // The lines about the sound at the end say the same.
  [[nodiscard]] bool prints(const GstMessage& /*message*/, const std::string& note) const override {
    return !note.starts_with("The sound of audio_");
  }

  [[nodiscard]] std::string how_to_set() const override {
    return "--set NAME=VALUE gives such a setting.";
  }

  void on_caps(GstCaps* caps) override {
    const itu::VideoCaps video{caps};
    const std::pair form{video.frame_size(), video.pixel_aspect()};
    if (std::exchange(form_, form) == form || frames() == 0 || !keeps_size_) return;
    throw itu::Error{
        "The picture changes its size or shape, and a QuickTime file has one throughout. Give it "
        "one with --system."};
  }

  static GstPadProbeReturn on_result(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
    auto* self = static_cast<Transcoder*>(data);
    ++self->made_;
    if (!self->middle_ || self->percent() <= 50) {
      const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
      self->middle_.reset(
          gst_sample_new(GST_PAD_PROBE_INFO_BUFFER(info), caps.get(), nullptr, nullptr));
    }
    return GST_PAD_PROBE_OK;
  }

  bool keeps_size_;
  bool keeps_sound_;
  std::atomic<bool> has_sound_ = false;
  long made_ = 0;
  std::vector<std::string> sounds_;
  std::pair<itu::Size, itu::Rational> form_;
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

Transcoded transcode(const Input& input, const std::filesystem::path& output,
                     const Transcoding& job) {
  return Transcoder{input, output, job}.transcode();
}

}  // namespace tool
