// The ranges of codes that EBU R 103 names.
#pragma once

#include "engine/standard/quantization.hpp"

namespace itu {

enum class Clip { none, video, preferred, nominal };

// On the limited-range scale. R 103 has the same preferred range for R', G', B' and Y'.
constexpr CodeLimits preferred_limits(int depth) {
  return {static_cast<Code>((5 << depth) >> 8), static_cast<Code>((246 << depth) >> 8)};
}

constexpr CodeLimits nominal_limits(int depth, Swing swing = Swing::unipolar) {
  const int peak = swing == Swing::bipolar ? 240 : 235;
  return {static_cast<Code>((16 << depth) >> 8), static_cast<Code>((peak << depth) >> 8)};
}

// Full range has no codes beyond the nominal ones, but SDI reserves its outermost all the same.
constexpr CodeLimits limits_of(Clip clip, Range range, int depth, Swing swing) {
  if (clip == Clip::none) return video_data_limits(Range::full, depth);
  if (clip == Clip::video || range == Range::full) return video_data_limits(Range::limited, depth);
  return clip == Clip::preferred ? preferred_limits(depth) : nominal_limits(depth, swing);
}

}  // namespace itu
