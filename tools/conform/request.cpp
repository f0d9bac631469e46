#include "conform/request.hpp"

#include <unistd.h>

#include <cmath>
#include <utility>

#include "engine/testsignal/text_overlay.hpp"
#include "file/write/movie_writer.hpp"

namespace tool {
namespace {

std::optional<ProgrammePoint> point_of(const Arguments& arguments, const std::string& option) {
  if (!arguments.has(option)) return std::nullopt;
  const std::string value = arguments.value(option);
  ProgrammePoint point{itu::formatted("--{} {}", option, value), itu::Timecode::parse(value)};
  if (point.label) return point;
  constexpr double kMostSeconds = 1e7;
  char* end = nullptr;
  const double seconds = g_ascii_strtod(value.c_str(), &end);
  if (*end != '\0' || !(seconds >= 0 && seconds <= kMostSeconds))
    throw itu::Error{
        "--{} needs a timecode such as 10:00:00:00, or seconds such as 12.5, not '{}'.", option,
        value};
  point.time = std::llround(seconds * itu::kSecond);
  return point;
}

void check_combination(const Arguments& arguments) {
  for (const auto& [option, needed] : {std::pair{"aspect", "system"},
                                       {"retime", "system"},
                                       {"slate", "lineup"},
                                       {"overwrite", "to"}}) {
    if (arguments.has(option) && !arguments.has(needed))
      throw itu::Error{"--{} needs --{}.", option, needed};
  }
  for (const auto& [option, other] :
       {std::pair{"to", "output"}, {"no-sound", "tracks"}, {"no-sound", "loudness"}}) {
    if (arguments.has(option) && arguments.has(other))
      throw itu::Error{"Give --{} or --{}, not both.", option, other};
  }
  if (arguments.has("to") && arguments.files.size() != 1)
    throw itu::Error{"--to names one output, so give one file."};
}

}  // namespace

Request::Request(const Arguments& arguments)
    : profile{arguments.profile()},
      system{arguments.system()},
      aspect{arguments.aspect(system)},
      settings{arguments.settings({"system=", "aspect=", "out-"})},
      folder{arguments.value("output", "out")},
      overwrites{arguments.has("overwrite")},
      keeps_sound{!arguments.has("no-sound")},
      start{point_of(arguments, "start")},
      end{point_of(arguments, "end")},
      pitch{arguments.value("pitch") == "follow" ? Pitch::follow : Pitch::keep},
      legalizes{arguments.has("legalize")},
      has_lineup{arguments.has("lineup")},
      slate{arguments.value("slate")} {
  check_combination(arguments);
  if (system != nullptr) profile.check(*system);
  if (arguments.has("retime")) settings.emplace_back("allow-retime=true");
  retimes = std::ranges::any_of(
      settings, [](const std::string& one) { return one.starts_with("allow-retime="); });
  if (arguments.has("pitch") && !retimes) throw itu::Error{"--pitch needs --retime."};
  if (arguments.has("to")) {
    exact_name =
        arguments.value("to") == "/dev/stdout" ? itu::file::kStandardOutput : arguments.value("to");
    check_extension(*exact_name, profile);
    if (exact_name == itu::file::kStandardOutput && isatty(STDOUT_FILENO) != 0)
      throw itu::Error{"Standard output is a terminal. Pipe it to a program, or name a file."};
  }
  if (arguments.has("timecode")) {
    timecode = itu::Timecode::parse(arguments.value("timecode"));
    if (!timecode)
      throw itu::Error{
          "--timecode needs a label such as 10:00:00:00, or 10:00:00;00 for drop-frame, not '{}'.",
          arguments.value("timecode")};
  }
  if (arguments.has("loudness")) loudness = LoudnessTarget::parse(arguments.value("loudness"));
  if (arguments.has("tracks")) {
    tracks = TrackChoice::parse(arguments.value("tracks"));
    itu::file::check_channel_count(profile, tracks->channel_count());
  }
  if ((loudness || tracks) && profile.file().sound == itu::file::SoundCodec::none)
    throw itu::Error{"The profile {} holds no sound. Leave out --loudness and --tracks.",
                     profile.nick};
  // The slate's own lines need the rest of what itutestsrc can draw.
  constexpr std::size_t kLongestSlate = itu::kMaxIdentLength / 2;
  if (!g_utf8_validate(slate.c_str(), -1, nullptr) ||
      std::cmp_greater(g_utf8_strlen(slate.c_str(), -1), kLongestSlate))
    throw itu::Error{"--slate needs UTF-8 text of at most {} characters.", kLongestSlate};
}

}  // namespace tool
