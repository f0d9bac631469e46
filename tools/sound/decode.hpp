// Decodes sound streams of a file into temporary files, without decoding its video.
#pragma once

#include "common/damage_list.hpp"
#include "sound/mix.hpp"

namespace tool {

// A part of a file's time, in nanoseconds. Without a length, it reaches to the end of each stream.
struct SoundRange {
  itu::Rational start;
  std::optional<itu::Rational> length;
  bool is_end_chosen = false;  // Otherwise the user must hear of any sound that the end cuts off.
};

struct DecodedSound {
  DecodedStreams streams;
  DamageList damage;
  std::vector<std::string> changes;  // Each is a sentence for the user.
};

// Each stream gets the sample rate that the profile needs. Throws itu::Error.
DecodedSound decode_sound(const InputFile& input, const std::vector<StreamInfo>& sounds,
                          const SoundRange& range, const itu::file::Profile& profile,
                          const fs::path& folder, Console& console);

}  // namespace tool
