// gst-itu generate writes a test signal from itutestsrc to a file of any profile.
#include <cmath>

#include "commands/command.hpp"
#include "common/console.hpp"
#include "elements/caps/system_caps.hpp"

namespace tool {
namespace {

int frame_count(const std::string& seconds, const itu::System& system) {
  constexpr double kMaxSeconds = 86400;
  char* end = nullptr;
  const double length = g_ascii_strtod(seconds.c_str(), &end);
  if (*end != '\0' || !(length > 0 && length <= kMaxSeconds))
    throw itu::Error{"--seconds needs a number above 0 and up to {:g}, not '{}'.", kMaxSeconds,
                     seconds};
  return std::max(static_cast<int>(std::lround(length * static_cast<double>(system.frame_rate))),
                  1);
}

// Returns the sound that goes with the picture, in the syntax of gst-launch. It may be empty.
std::string sound_chain(const Arguments& arguments, const itu::System& system, int frames) {
  const bool is_sync = arguments.value("pattern") == "sync";
  if (!is_sync && !arguments.has("tone") && !arguments.has("wave")) return "";
  return itu::formatted(
      " itutonesrc system={} num-buffers={} wave={} level={} ! audio/x-raw,format=S24LE ! queue ! "
      "out.",
      system.nick, frames, arguments.value("wave", is_sync ? "sync" : "tone"),
      arguments.value("tone", "-18"));
}

ExitStatus generate(const Arguments& arguments) {
  const itu::System& system = *arguments.system("1080i50");
  const itu::file::Profile& profile = arguments.profile();
  const itu::SystemVariant variant = arguments.variant(&system);
  profile.check(system, variant.dynamic_range);
  const int frames = frame_count(arguments.value("seconds", "10"), system);
  const GstClockTime length = itu::Timeline{system.frame_rate}.time_of(frames);
  const fs::path name = arguments.files[0];
  check_extension(name, profile);
  if (name == itu::file::kStandardOutput) print_to_standard_error();

  const Pipeline pipeline{
      itu::formatted("itutestsrc name=source num-buffers={} {} ! video/x-raw,format={} ! queue ! "
                     "itufilesink name=out profile={}{}",
                     frames, system_properties(system, variant), profile.format_names().at(0),
                     profile.nick, sound_chain(arguments, system, frames))};
  pipeline.set(
      "source", "pattern",
      arguments.value("pattern",
                      variant.dynamic_range == itu::DynamicRange::sdr ? "rp219" : "bt2111"));
  pipeline.set("source", "text", arguments.value("text"));
  pipeline.set("source", "timecode-start", arguments.value("timecode"));
  pipeline.set("source", "burn-timecode", arguments.has("timecode") ? "true" : "false");
  pipeline.set("source", arguments.settings({"system=", "aspect=", "dynamic-range=", "pattern=",
                                             "text=", "timecode-start="}));
  const OutputFile movie{name};
  const bool is_streamed = itu::file::is_stream(name) && profile.file().can_stream;
  pipeline.set("out", "location", is_streamed ? name : movie.path());

  Console console;
  const auto tick = [&] {
    gint64 time = 0;
    if (!gst_element_query_position(pipeline.element("source").get(), GST_FORMAT_TIME, &time))
      return;
    const double share = std::min(static_cast<double>(time) / static_cast<double>(length), 0.99);
    console.progress("Generating", share, std::lround(share * frames));
  };
  const auto note = [&](GstMessage*, const std::string& text) { console.print("Note: " + text); };
  pipeline.run({.on_note = note, .on_tick = tick});
  console.progress("Generating", 1, frames);
  console.print(itu::formatted("Made:  {} of {}", count_text(frames, "frame"),
                               name_of(system, variant.dynamic_range)));
  if (!is_streamed) movie.publish();
  return ExitStatus::ok;
}

}  // namespace

Command generate_command() {
  return {"generate",
          kOneFile,
          "Writes a test signal",
          "FILE ends in the extension of the profile, which is .mov by default.",
          {kProfileOption,
           {"system", 0, "SYSTEM", "such as 720p50 (default: 1080i50)"},
           kAspectOption,
           kDynamicRangeOption,
           {"pattern", 0, "PATTERN",
            "one of itutestsrc's, such as probe (default: rp219, or bt2111 in HDR)"},
           {"seconds", 0, "SECONDS", "its length (default: 10)"},
           {"text", 0, "TEXT", "an ident to draw on it"},
           {"timecode", 0, "START", "draw and store timecode, from a label such as 10:00:00:00"},
           {"tone", 0, "-18|-20", "add 1 kHz line-up tone at that many dBFS, in stereo"},
           {"wave", 0, "tone|ebu-ident|glits|blits|sync",
            "add that sound (default: sync with --pattern sync)"},
           set_option("another property of itutestsrc")},
          generate};
}

}  // namespace tool
