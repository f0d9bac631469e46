// What the command line of gst-itu conform asks for. It is the same for every input.
#pragma once

#include <optional>
#include <string>

#include "commands/command.hpp"
#include "engine/standard/timecode.hpp"
#include "sound/loudness.hpp"
#include "sound/retime.hpp"

namespace tool {

// The value of --start or --end. Without a label, it is a time after the first picture.
struct ProgrammePoint {
  std::string text;  // This is the option and its value, for messages.
  std::optional<itu::Timecode> label{};
  itu::Nanoseconds time = 0;
};

struct Request {
  // Throws itu::Error if the options are wrong, or contradict each other.
  explicit Request(const Arguments& arguments);

  // Returns true if the sound may have to be processed, which takes a pass of its own.
  [[nodiscard]] bool edits() const {
    return start || end || retimes || loudness || has_lineup || tracks;
  }
  // Returns true if the video must be in a system, even without --system.
  [[nodiscard]] bool needs_system() const { return profile.takes_system != nullptr || has_lineup; }
  // Returns the part of a file name that says what the file is, such as "bt709" or "2160p50-hlg".
  [[nodiscard]] std::string name_suffix() const;
  // Returns true if the video may have to be encoded more than once.
  [[nodiscard]] bool measures_codec() const { return legalizes && profile.is_lossy(); }

  const itu::file::Profile& profile;
  const itu::System* system;  // Without it, only the colour changes.
  itu::SystemVariant variant;
  PropertySettings settings;
  std::optional<fs::path> table;
  PropertySettings table_settings;
  fs::path folder;
  std::optional<fs::path> exact_name;
  bool overwrites;
  bool keeps_sound;
  std::optional<ProgrammePoint> start;
  std::optional<ProgrammePoint> end;
  std::optional<itu::Timecode> timecode;
  bool retimes = false;
  Pitch pitch;
  bool legalizes;
  std::optional<LoudnessTarget> loudness;
  bool has_lineup;
  std::string slate;
  std::optional<TrackChoice> tracks;
};

}  // namespace tool
