// The limits of Y', R', G' and B' that the user chooses for the meter and the legalizer.
#pragma once

#include <string_view>

#include "engine/levels/kernels/kernels.hpp"

namespace itu {

enum class LimitsChoice { r103, nominal, custom };

std::string_view nick_of(LimitsChoice choice);

struct LimitSettings {
  LimitsChoice limits = LimitsChoice::r103;
  // These apply only to `custom`, and are in percent: 0 is black, and 100 is white. The defaults
  // are the limits of EBU R 103's edition of 2000.
  double rgb_min = -5;
  double rgb_max = 105;
  double luma_min = -1;
  double luma_max = 103;

  friend bool operator==(const LimitSettings&, const LimitSettings&) = default;

  // Returns the limits as levels of that bit depth. Throws Error if custom limits leave less than a
  // tenth of the greys legal.
  [[nodiscard]] LevelBounds bounds(int depth) const;
};

// A grey has Y' = R' = G' = B', so it must be inside both the luma and the R'G'B' limits.
constexpr LevelSpan grey_limits(const LevelBounds& bounds) {
  return bounds[0].intersected_with(bounds[1]);
}

}  // namespace itu
