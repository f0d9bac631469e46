// gst-itu conform: a file in BT.709, or in one system.
#include "commands/command.hpp"
#include "commands/transcode.hpp"
#include "common/files.hpp"

namespace tool {
namespace {

Status conform(const Arguments& arguments) {
  const fs::path folder = arguments.value("output", "out");
  const fs::path sample = folder / "sample-sd.mkv";
  const std::string system = arguments.system();
  if (system.empty() && arguments.has("aspect")) throw itu::Error{"--aspect needs --system."};
  const Transcoding job{system.empty() ? "" : arguments.system_properties(system),
                        arguments.settings({"system=", "aspect=", "out-"}),
                        !arguments.has("no-sound")};
  if (arguments.files.empty() && !fs::exists(sample)) {
    const Draft clip{sample};
    make_sample_clip(clip.path());
    clip.publish();
  }
  const Input input =
      arguments.input(arguments.files.empty() ? sample.string() : arguments.files[0]);
  const std::string suffix = "-" + (system.empty() ? "bt709" : system);
  const Draft movie{folder / input.stem().concat(suffix + ".mov"), input};
  const Draft preview{folder / input.stem().concat(suffix + ".png"), input};
  const Transcoded made = transcode(input, movie.path(), job);
  write_picture(made.middle.get(), preview.path());
  preview.mark_picture();
  movie.publish();
  preview.publish();
  return made.is_whole ? Status::good : Status::file_fails;
}

}  // namespace

Command conform_command() {
  return {"conform",
          "[FILE]",
          "Converts a file's video to 10-bit 4:2:2, in BT.709 or in one system",
          "It writes NAME-bt709.mov or NAME-SYSTEM.mov, with v210 and the sound as PCM, and a PNG "
          "preview.\n"
          "Without FILE it makes an SD clip. A damaged file fails, but what it has is written.",
          {kFolderOption,
           {"system", 0, "SYSTEM", "such as 1080i50; without it, only the colour changes"},
           kAspectOption,
           kRateOption,
           {"no-sound", 0, nullptr, "leave the sound out"},
           set_option("another property of ituconvert, or with --system of ituconform")},
          conform};
}

}  // namespace tool
