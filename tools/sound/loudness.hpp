// Brings a programme to a loudness, as libebur128 measures it by ITU-R BS.1770, with one gain.
#pragma once

#include <string>

#include "sound/mix.hpp"

namespace tool {

struct LoudnessTarget {
  double loudness = 0;      // in LUFS
  double true_peak = 0;     // in dBTP
  double tone_level = -18;  // This is the line-up level that goes with it, in dBFS.

  // Takes "r128", "a85" or a number of LUFS. Throws itu::Error.
  static LoudnessTarget parse(const std::string& text);
};

// Measures the main sound, which the first mix starts with, and applies the gain to every mix.
// `is_lossy` leaves room for the peaks that a codec adds. Returns a sentence for the user. Throws
// itu::Error if the target cannot be reached.
std::string normalize_loudness(std::vector<Mix>& mixes, const LoudnessTarget& target, bool is_lossy,
                               Console& console);

}  // namespace tool
