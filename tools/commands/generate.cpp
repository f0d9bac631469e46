// gst-itu generate writes a test signal from itutestsrc to a QuickTime file.
#include <gst/itu/itu.h>

#include <cmath>

#include "commands/command.hpp"
#include "common/console.hpp"

namespace tool {
namespace {

int frame_count(const std::string& seconds, const GstItuSystemInfo& system) {
  constexpr double kMaxSeconds = 86400;
  char* end = nullptr;
  const double length = g_ascii_strtod(seconds.c_str(), &end);
  if (*end != '\0' || !(length > 0 && length <= kMaxSeconds))
    throw itu::Error{"--seconds needs a number above 0 and up to {:g}, not '{}'.", kMaxSeconds,
                     seconds};
  return std::max(static_cast<int>(std::lround(length * system.rate_n / system.rate_d)), 1);
}

// Each buffer lasts 1 ms, which is one whole cycle of the 1 kHz tone.
std::string tone_chain(const std::string& decibels, GstClockTime length) {
  return itu::formatted(
      " audiotestsrc freq=1000 samplesperbuffer=48 num-buffers={} volume={:g} ! "
      "audio/x-raw,format=S24LE,rate=48000,channels=2 ! queue ! out.",
      (length + GST_MSECOND / 2) / GST_MSECOND, std::pow(10, std::stod(decibels) / 20));
}

ExitStatus generate(const Arguments& arguments) {
  const GstItuSystemInfo& system =
      *gst_itu_system_find(arguments.value("system", "1080i50").c_str());
  const int frames = frame_count(arguments.value("seconds", "10"), system);
  const GstClockTime length = gst_itu_system_info_frame_time(&system, frames);
  const fs::path name = arguments.files[0];
  if (!has_extension(name, ".mov")) throw itu::Error{"It writes QuickTime. End the name in .mov."};

  const Pipeline pipeline{
      itu::formatted("itutestsrc name=source num-buffers={} {} ! video/x-raw,format=v210 ! queue ! "
                     "itufilesink name=out{}",
                     frames, arguments.system_properties(system.nick),
                     arguments.has("tone") ? tone_chain(arguments.value("tone"), length) : "")};
  pipeline.set("source", "pattern", arguments.value("pattern", "rp219"));
  pipeline.set("source", "text", arguments.value("text"));
  pipeline.set("source", "timecode-start", arguments.value("timecode"));
  pipeline.set("source", "burn-timecode", arguments.has("timecode") ? "true" : "false");
  pipeline.set("source",
               arguments.settings({"system=", "aspect=", "pattern=", "text=", "timecode-start="}));
  const OutputFile movie{name};
  pipeline.set("out", "location", movie.path());

  Console console;
  const auto tick = [&] {
    gint64 time = 0;
    if (!gst_element_query_position(pipeline.element("source").get(), GST_FORMAT_TIME, &time))
      return;
    const double share = std::min(static_cast<double>(time) / static_cast<double>(length), 0.99);
    console.progress("Generating", static_cast<int>(100 * share), std::lround(share * frames));
  };
  const auto note = [&](GstMessage*, const std::string& text) { console.print("Note: " + text); };
  pipeline.run({.on_note = note, .on_tick = tick});
  console.progress("Generating", 100, frames);
  console.print(itu::formatted("Made:  {} of {}", count_text(frames, "frame"), system.nick));
  movie.publish();
  return ExitStatus::ok;
}

}  // namespace

Command generate_command() {
  return {"generate",
          kOneFile,
          "Writes a test signal",
          "FILE ends in .mov, and holds v210.",
          {{"system", 0, "SYSTEM", "such as 720p50 (default: 1080i50)"},
           kAspectOption,
           {"pattern", 0, "PATTERN", "one of itutestsrc's, such as probe (default: rp219)"},
           {"seconds", 0, "SECONDS", "its length (default: 10)"},
           {"text", 0, "TEXT", "an ident to draw on it"},
           {"timecode", 0, "START", "draw and store timecode, from a label such as 10:00:00:00"},
           {"tone", 0, "-18|-20", "add 1 kHz line-up tone at that many dBFS, in stereo"},
           set_option("another property of itutestsrc")},
          generate};
}

}  // namespace tool
