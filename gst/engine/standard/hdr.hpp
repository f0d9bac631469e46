// The constants of high dynamic range: BT.2100's two curves, and BT.2408's levels. We did not have
// those texts, and docs/hdr.md says how sure each figure is.
#pragma once

#include "engine/standard/colorimetry.hpp"

namespace itu {

enum class DynamicRange { sdr, hlg, pq };

constexpr DynamicRange dynamic_range_of(Transfer transfer) {
  if (transfer == Transfer::hlg) return DynamicRange::hlg;
  return transfer == Transfer::pq ? DynamicRange::pq : DynamicRange::sdr;
}

constexpr const char* nick_of(DynamicRange range) {
  if (range == DynamicRange::hlg) return "hlg";
  return range == DynamicRange::pq ? "pq" : "sdr";
}

// This is the form for sentences.
constexpr const char* name_of(DynamicRange range) {
  if (range == DynamicRange::hlg) return "HLG";
  return range == DynamicRange::pq ? "PQ" : "SDR";
}

// HLG and PQ mean BT.2020 colour. `sdr` is the colour of standard dynamic range.
constexpr Colorimetry colorimetry_of(DynamicRange range, const Colorimetry& sdr = kBt709) {
  if (range == DynamicRange::sdr) return sdr;
  return {Range::limited, Matrix::bt2020, range == DynamicRange::hlg ? Transfer::hlg : Transfer::pq,
          Primaries::bt2020};
}

// Light on a display, in cd/m2.
using Luminance = double;

// BT.2408 puts SDR's white, and the white of graphics, at this level.
inline constexpr Luminance kReferenceWhite = 203;
// The same white as a fraction of HLG's scene light.
inline constexpr double kHlgSceneWhite = 0.265;
// HLG is converted as a display of this peak would show it.
inline constexpr Luminance kNominalHlgPeak = 1000;

// The signal of the highest code that video data may use: 1019 at 10 bits.
inline constexpr double kHighestSignal = (1019.0 - 64) / 876;

namespace pq {
inline constexpr Luminance kPeak = 10000;
inline constexpr double kM1 = 2610.0 / 16384;
inline constexpr double kM2 = 2523.0 / 32;
inline constexpr double kC1 = 107.0 / 128;
inline constexpr double kC3 = 2392.0 / 128;  // c2 is c3 + 1 - c1.
}  // namespace pq

namespace hlg {
inline constexpr double kA = 0.17883277;
inline constexpr double kB = 1 - 4 * kA;
inline constexpr double kC = 0.559910729529562;  // This is 0.5 - a ln(4a).
}  // namespace hlg

}  // namespace itu
