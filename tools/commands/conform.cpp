// gst-itu conform writes each file's first video stream and its sound in a profile. It either
// converts only the colour, to BT.709, or conforms the video to one system. conform/ has the steps.
#include <iostream>

#include "commands/command.hpp"
#include "conform/deliver.hpp"

namespace tool {
namespace {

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

struct Outcome {
  ExitStatus status;
  std::string input;
  Delivery delivery;  // After an error it has no name, and its fault is the error.

  [[nodiscard]] std::string summary_line() const {
    const std::string names = input + " -> " + delivery.name.string();
    if (status == ExitStatus::ok) return "done    " + names;
    return (delivery.name.empty() ? "error   " + input : "fails   " + names) + ": " +
           delivery.fault;
  }
};

Outcome conform_one(const Request& request, const Arguments& arguments, const std::string& file) {
  try {
    const Delivery delivery = deliver(request, arguments.input(file));
    return {delivery.fault.empty() ? ExitStatus::ok : ExitStatus::file_fails, file, delivery};
  } catch (const std::exception& error) {
    print_error(itu::formatted("Cannot conform '{}': {}", file, error.what()));
    return {was_interrupted() ? ExitStatus::interrupted : ExitStatus::error,
            file,
            {{}, error.what(), {}}};
  }
}

ExitStatus conform(const Arguments& arguments) {
  const Request request{arguments};
  if (request.exact_name == itu::file::kStandardOutput) print_to_standard_error();
  std::vector<std::string> files = arguments.files;
  if (files.empty()) files.push_back(request.folder / "sample-sd.mkv");
  if (arguments.files.empty() && !fs::exists(files[0])) make_sample_clip(files[0]);
  if (files.size() == 1) return conform_one(request, arguments, files[0]).status;

  std::vector<Outcome> outcomes;
  for (const std::string& file : files) {
    std::cout << itu::formatted("File {} of {}: {}", outcomes.size() + 1, files.size(), file)
              << std::endl;
    const Outcome outcome = conform_one(request, arguments, file);
    // Inputs from different folders can have the same name.
    for (Outcome& earlier : outcomes) {
      if (earlier.delivery.name == outcome.delivery.name && !outcome.delivery.older.empty())
        earlier.delivery.name = outcome.delivery.older;
    }
    outcomes.push_back(outcome);
    if (outcomes.back().status == ExitStatus::interrupted) break;
  }
  std::cout << itu::formatted("Summary: {} of {} done.\n",
                              std::ranges::count(outcomes, ExitStatus::ok, &Outcome::status),
                              count_text(std::ssize(files), "file"));
  for (const Outcome& outcome : outcomes) std::cout << "  " << outcome.summary_line() << '\n';
  return std::ranges::max(outcomes, {}, &Outcome::status).status;
}

}  // namespace

Command conform_command() {
  // clang-format off
  return {"conform",
          kAnyFiles,
          "Converts files to BT.709 or to one system, and writes them for delivery",
          "It writes NAME-bt709.mov or NAME-SYSTEM.mov, or the extension of the profile, and a PNG preview.\n"
          "Without FILE it makes an SD clip. A damaged file fails, but what it has is written.",
          {kOutputOption,
           {"to", 0, "FILE", "write exactly this file and no preview; - is standard output"},
           {"overwrite", 0, nullptr, "let --to replace a file"},
           kProfileOption,
           {"system", 0, "SYSTEM", "such as 1080i50; without it, only the colour changes"},
           kAspectOption,
           kDynamicRangeOption,
           {"lut", 0, "FILE", "first apply this .cube table, whose result is BT.709, or BT.2100 in HDR"},
           kRateOption,
           {"start", 0, "TIME", "the first frame to keep, as timecode or seconds"},
           {"end", 0, "TIME", "the first frame to leave out, as timecode or seconds"},
           {"timecode", 0, "START", "the label of the programme's first frame; a ; makes it drop-frame"},
           {"motion", 0, "repeat|blend|compensate", "how to change the frame rate (default: repeat)"},
           {"retime", 0, nullptr, "change the speed, as from 24 to 25, instead of repeating frames"},
           {"pitch", 0, "keep|follow", "the pitch of retimed sound (default: keep)"},
           {"legalize", 0, nullptr, "make the written file pass EBU R 103"},
           {"loudness", 0, "TARGET", "r128, a85, or LUFS such as -16"},
           {"tracks", 0, "CHANNELS", "the channels to keep, such as 3,4 or 1-6/7,8; 0 is silence"},
           {"no-sound", 0, nullptr, "leave the sound out"},
           {"lineup", 0, nullptr, "start with 30 s of bars and tone, slate and black"},
           {"slate", 0, "TEXT", "add this text to the slate"},
           set_option("another property of ituconvert, with --system of ituconform, or of itulut")},
          conform};
  // clang-format on
}

}  // namespace tool
