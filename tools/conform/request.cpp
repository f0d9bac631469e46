#include "conform/request.hpp"

#include <unistd.h>

#include <cmath>
#include <utility>

#include "elements/caps/colour_tags.hpp"
#include "engine/lut/cube_file.hpp"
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
                                       {"motion", "system"},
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
  if (arguments.is_repeated("lut"))
    throw itu::Error{"--lut takes one table. Combine them, or chain itulut in a pipeline."};
  if (arguments.has("to") && arguments.files.size() != 1)
    throw itu::Error{"--to names one output, so give one file."};
}

// Returns the colour of a table's result: that of the output, unless --set gives its curve.
itu::Colorimetry table_result(const PropertySettings& settings, itu::DynamicRange range) {
  for (const std::string& setting : settings) {
    if (!setting.starts_with("out-transfer=")) continue;
    range = itu::DynamicRange::sdr;
    for (const itu::DynamicRange hdr : {itu::DynamicRange::hlg, itu::DynamicRange::pq}) {
      if (setting == itu::formatted("out-transfer={}", nick_of(colorimetry_of(hdr).transfer)))
        range = hdr;
    }
  }
  return colorimetry_of(range);
}

// Moves the settings that describe the input, or the table, to itulut. They follow the tags that
// its result has unless the user sets others.
PropertySettings take_table_settings(PropertySettings& settings, itu::DynamicRange range) {
  const itu::Colorimetry result = table_result(settings, range);
  PropertySettings taken{"out-range=16-235", "out-matrix=" + nick_of(result.matrix),
                         "out-transfer=" + nick_of(result.transfer),
                         "out-primaries=" + nick_of(result.primaries)};
  const auto is_for_table = [](const std::string& one) {
    return (one.starts_with("in-") && !one.starts_with("in-scan=")) ||
           one.starts_with("out-transfer=") || one.starts_with("out-primaries=") ||
           one.starts_with("interpolation=") || one.starts_with("table-range=");
  };
  std::ranges::copy_if(settings, std::back_inserter(taken), is_for_table);
  std::erase_if(settings, is_for_table);
  return taken;
}

}  // namespace

std::string Request::name_suffix() const {
  const char* range = nick_of(variant.dynamic_range);
  if (variant.dynamic_range == itu::DynamicRange::sdr)
    return std::string{system != nullptr ? system->nick : "bt709"};
  return system != nullptr ? itu::formatted("{}-{}", system->nick, range) : range;
}

Request::Request(const Arguments& arguments)
    : profile{arguments.profile()},
      system{arguments.system()},
      variant{arguments.variant(system)},
      settings{arguments.settings({"system=", "aspect=", "dynamic-range=", "location="})},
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
  profile.check(variant.dynamic_range);
  if (system != nullptr) profile.check(*system, variant.dynamic_range);
  if (arguments.has("lut")) {
    // A bad table is refused once, and before any work.
    itu::read_cube_file(table.emplace(arguments.value("lut")));
    table_settings = take_table_settings(settings, variant.dynamic_range);
  }
  for (const std::string& setting : settings) {
    if (setting.starts_with("out-"))
      throw itu::Error{"--set {} is for the command and its other options to decide.", setting};
  }
  if (arguments.has("motion")) settings.push_back("motion=" + arguments.value("motion"));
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
