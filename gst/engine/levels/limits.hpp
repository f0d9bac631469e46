// The limits that pictures are held to.
#pragma once

#include <string_view>

#include "engine/levels/kernels/kernels.hpp"

namespace itu {

enum class LimitsChoice { r103, nominal, custom };

std::string_view nick_of(LimitsChoice choice);

struct LimitSettings {
  LimitsChoice limits = LimitsChoice::r103;
  // For `custom`, in percent of the way from black to white.
  double rgb_min = -5;
  double rgb_max = 105;
  double luma_min = -1;
  double luma_max = 103;

  // As levels of that depth. Throws Error if the limits leave no grey legal.
  friend bool operator==(const LimitSettings&, const LimitSettings&) = default;

  [[nodiscard]] LevelBounds bounds(int depth) const;
};

// What a grey may be.
constexpr LevelSpan grey_limits(const LevelBounds& bounds) { return bounds[0].within(bounds[1]); }

}  // namespace itu
