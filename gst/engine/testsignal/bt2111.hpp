// The levels and the layout of BT.2111-3's colour bars, which ituverify also reads.
#pragma once

#include "engine/base/matrix3.hpp"
#include "engine/base/rational.hpp"
#include "engine/standard/hdr.hpp"

namespace itu::bt2111 {

// Positions are those of 1920x1080. These are the first column of each patch.
inline constexpr int kWidth = 1920;
inline constexpr std::array kBarColumns{240, 446, 652, 858, 1062, 1268, 1474, 1680};
inline constexpr std::array kStepColumns{240,  446,  549,  652,  755,  858,  960,
                                         1062, 1165, 1268, 1371, 1474, 1577, 1680};

// Each is a signal value, with black at 0 and the nominal peak at 1.
struct Levels {
  Rational main;  // The main bars are at reference white.
  Rational grey;
  std::array<Rational, 13> steps;               // These are -7%, 0% to 100% in tens, and 109%.
  std::array<Rational, 3> pluge;                // These are -2%, +2% and +4%.
  std::array<Vector3<Rational>, 6> bt709_bars;  // They run from yellow to blue.
  // The ramp rises by one 10-bit code in each column. It has this code at this column.
  int ramp_start_column;
  int ramp_start_code;
  // A 10-bit code is `black_code + signal * code_span`.
  int black_code;
  int code_span;
};

// The Recommendation has no full-range HLG, so that gets the signal values of narrow range.
Levels levels_for(DynamicRange dynamic_range, Range range, int depth);

}  // namespace itu::bt2111
