// The quantization of signal values to code values. See BT.1358 items 4.8, 4.9 and 4.12, and
// BT.1847 items 3.4 and 4.7.
#pragma once

#include <algorithm>
#include <cstdint>

#include "engine/base/rational.hpp"
#include "engine/standard/colorimetry.hpp"

namespace itu {

using Code = std::uint16_t;

// A range of codes that includes both its ends.
struct CodeLimits {
  Code low = 0;
  Code high = 0;
  friend constexpr bool operator==(const CodeLimits&, const CodeLimits&) = default;

  template <class Integer>
  [[nodiscard]] constexpr Code clip(Integer value) const {
    return static_cast<Code>(std::clamp<Integer>(value, low, high));
  }
};

// Y', R', G', B' and alpha are unipolar, from 0 to 1. Cb and Cr are bipolar, from -1/2 to 1/2.
enum class Swing { unipolar, bipolar };

// Before rounding, the code is scale * signal + offset.
struct Quantization {
  Rational scale;
  Rational offset;
  friend constexpr bool operator==(const Quantization&, const Quantization&) = default;
};

constexpr Quantization quantization(Range range, Swing swing, int depth) {
  const bool bipolar = swing == Swing::bipolar;
  const Rational step = Rational::power_of_two(depth - 8);
  if (range == Range::full) return {Rational::power_of_two(depth) - 1, bipolar ? 128 * step : 0};
  return {(bipolar ? 224 : 219) * step, (bipolar ? 128 : 16) * step};
}

// The codes that video data may use. In limited range, the codes at both ends are reserved for
// timing references, which leaves 4 to 1019 at 10 bits.
constexpr CodeLimits video_data_limits(Range range, int depth) {
  const int reserved = range == Range::limited && depth >= 8 ? 1 << (depth - 8) : 0;
  return {static_cast<Code>(reserved), static_cast<Code>((1 << depth) - 1 - reserved)};
}

}  // namespace itu
