// gst-itu conform writes a file's first video stream as v210 in QuickTime, with the sound as PCM.
// It either converts only the colour, to BT.709, or conforms the video to one system.
#include <atomic>
#include <future>
#include <utility>

#include "commands/command.hpp"
#include "common/file_job.hpp"
#include "common/message_fields.hpp"
#include "common/video_text.hpp"

namespace tool {
namespace {

struct ConformOptions {
  // These are properties for ituconform. If this is empty, ituconvert changes only the colour.
  std::string system_properties;
  PropertySettings settings;
  bool keeps_sound = true;

  [[nodiscard]] std::string chain() const {
    return (system_properties.empty()
                ? "ituconvert name=first ! video/x-raw,format=v210,colorimetry=bt709"
                : "ituconform name=first " + system_properties + " ! video/x-raw,format=v210") +
           " ! queue max-size-bytes=0 max-size-time=0 max-size-buffers=3 ! itufilesink name=out";
  }
};

class ConformJob final : public FileJob {
 public:
  ConformJob(const InputFile& input, const fs::path& output, fs::path preview,
             const ConformOptions& options)
      : FileJob{input, options.chain(), options.settings, JobKind::conform},
        options_{options},
        preview_path_{std::move(preview)} {
    pipeline().set("in", "alpha", "over-black");
    pipeline().set("out", "location", output);
    pipeline().on_output_buffer("first", [this](GstPad* pad, GstBuffer* frame) {
      ++frames_written_;
      if (!middle_frame_ || (percent() <= 50 && !preview_.valid())) {
        middle_frame_ = sample_of(pad, frame);
      } else {
        start_preview();
      }
    });
  }

  // Writes the movie and its preview. Returns false if the input is damaged.
  bool conform() {
    run();
    start_preview();
    preview_.get();
    console().print(itu::formatted("Made:  {} of {}", count_text(frames_written_, "frame"),
                                   caps_text(gst_sample_get_caps(middle_frame_.get()))));
    for (const std::string& track : sound_descriptions_) console().print("Sound: " + track);
    return !is_damaged();
  }

 private:
  // Compressing the preview takes a tenth of a second, so it overlaps the rest of the movie.
  void start_preview() {
    if (preview_.valid()) return;
    preview_ =
        std::async(std::launch::async, [this] { write_png(middle_frame_.get(), preview_path_); });
  }

  void handle_other_stream(const StreamInfo& stream, const StreamInfo& video) override {
    // Timecode and these captions travel as metas on the frames. itufilesink writes the timecode,
    // and warns that it leaves the captions out.
    if (stream.kind == "timecode" || (stream.kind == "captions" && stream.codec == "eia_608"))
      return;
    if (stream.kind != "sound") return note_stream(stream, "is left out");
    if (!options_.keeps_sound) return;
    if (stream.program != video.program)
      return note_stream(stream, "belongs to another programme, and is left out");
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
      sound_descriptions_.push_back(string_field(fields, "description"));
    if (gst_structure_has_name(fields, "ituretime") && number_field(fields, "speed") != 1 &&
        has_sound_) {
      throw itu::Error{
          "The picture would change its speed, and leave the sound behind. Use --no-sound, and "
          "retime the sound apart."};
    }
  }

  // The "Sound:" lines at the end say the same as itufilesink's warning about altered sound.
  [[nodiscard]] bool is_redundant(const GstMessage& /*message*/,
                                  const std::string& text) const override {
    return text.starts_with("The sound of audio_");
  }

  [[nodiscard]] std::string how_to_set_property() const override {
    return "To set such a property, add --set NAME=VALUE to the command.";
  }

  void on_caps(GstCaps* caps) override {
    const itu::VideoCaps video{caps};
    const std::pair geometry{video.frame_size(), video.pixel_aspect()};
    const bool has_changed = std::exchange(geometry_, geometry) != geometry && frames_read() > 0;
    if (!has_changed || !options_.system_properties.empty()) return;
    throw itu::Error{
        "The picture changes its size or shape, and a QuickTime file has one throughout. Give it "
        "one with --system."};
  }

  ConformOptions options_;
  fs::path preview_path_;
  std::atomic<bool> has_sound_ = false;
  long frames_written_ = 0;
  std::vector<std::string> sound_descriptions_;
  std::pair<itu::Size, itu::Rational> geometry_;
  Owned<GstSample> middle_frame_;
  std::future<void> preview_;
};

// Writes two seconds of 625-line colour bars without colour tags.
void make_sample_clip(const fs::path& name) {
  const OutputFile clip{name};
  const Pipeline pipeline{
      "videotestsrc num-buffers=50 horizontal-speed=2 ! "
      "video/x-raw,format=I420,width=720,height=576,framerate=25/1,pixel-aspect-ratio=12/11 ! "
      "matroskamux ! filesink name=out"};
  pipeline.set("out", "location", clip.path());
  pipeline.run({});
  clip.publish();
}

ExitStatus conform(const Arguments& arguments) {
  const fs::path folder = arguments.value("output", "out");
  const fs::path sample = folder / "sample-sd.mkv";
  const std::string system = arguments.system();
  if (system.empty() && arguments.has("aspect")) throw itu::Error{"--aspect needs --system."};
  const ConformOptions options{system.empty() ? "" : arguments.system_properties(system),
                               arguments.settings({"system=", "aspect=", "out-"}),
                               !arguments.has("no-sound")};
  if (arguments.files.empty() && !fs::exists(sample)) make_sample_clip(sample);
  const InputFile input =
      arguments.input(arguments.files.empty() ? sample.string() : arguments.files[0]);
  const std::string stem = input.stem() + "-" + (system.empty() ? "bt709" : system);
  const OutputFile movie{folder / (stem + ".mov"), input};
  const OutputFile preview{folder / (stem + ".png"), input};
  ConformJob job{input, movie.path(), preview.path(), options};
  const bool is_undamaged = job.conform();
  preview.add_input_id_to_png();
  movie.publish();
  preview.publish();
  return is_undamaged ? ExitStatus::ok : ExitStatus::file_fails;
}

}  // namespace

Command conform_command() {
  return {"conform",
          kOptionalFile,
          "Converts a file's video to 10-bit 4:2:2, in BT.709 or in one system",
          "It writes NAME-bt709.mov or NAME-SYSTEM.mov, with v210 and the sound as PCM, and a PNG "
          "preview.\n"
          "Without FILE it makes an SD clip. A damaged file fails, but what it has is written.",
          {kOutputOption,
           {"system", 0, "SYSTEM", "such as 1080i50; without it, only the colour changes"},
           kAspectOption,
           kRateOption,
           {"no-sound", 0, nullptr, "leave the sound out"},
           set_option("another property of ituconvert, or with --system of ituconform")},
          conform};
}

}  // namespace tool
