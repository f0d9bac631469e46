// The ranges of codes that EBU R 103 defines. `depth` is the number of bits in a code.
#pragma once

#include "engine/standard/quantization.hpp"

namespace itu {

// At 10 bits, these keep the codes 0 to 1023, 4 to 1019, 20 to 984, and 64 to 940 (960 for chroma).
enum class Clip { none, video, preferred, nominal };

// These are limited-range codes. R 103 gives the same preferred range for R', G', B' and Y'.
constexpr CodeLimits preferred_limits(int depth) {
  return {static_cast<Code>((5 << depth) >> 8), static_cast<Code>((246 << depth) >> 8)};
}

constexpr CodeLimits nominal_limits(int depth, Swing swing = Swing::unipolar) {
  const int peak = swing == Swing::bipolar ? 240 : 235;
  return {static_cast<Code>((16 << depth) >> 8), static_cast<Code>((peak << depth) >> 8)};
}

// In full range every code is nominal, but SDI still reserves the codes at both ends. So there,
// every choice except `none` gives the limits of video data.
constexpr CodeLimits limits_of(Clip clip, Range range, int depth, Swing swing) {
  if (clip == Clip::none) return video_data_limits(Range::full, depth);
  if (clip == Clip::video || range == Range::full) return video_data_limits(Range::limited, depth);
  return clip == Clip::preferred ? preferred_limits(depth) : nominal_limits(depth, swing);
}

}  // namespace itu
