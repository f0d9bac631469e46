// Whether a stream's luma fits its range tag.
#pragma once

#include "engine/base/record.hpp"
#include "engine/levels/meter.hpp"

namespace itu {

enum class RangeDoubt { none, full_tagged_limited, squeezed_twice, limited_tagged_full };

struct RangeCheck {
  RangeCheck() = default;
  RangeCheck(const Histogram& luma, Range tag);

  [[nodiscard]] Record evidence() const;
  // The finding, its evidence and the cure. Empty if there is no doubt.
  [[nodiscard]] std::string advice() const;

  RangeDoubt doubt = RangeDoubt::none;
  // 8-bit codes, without the outermost two thousandth of the samples at each end.
  LevelSpan span{0, 0};
  // In percent: well below limited range's black, and well above its white.
  double far_below = 0;
  double far_above = 0;
};

}  // namespace itu
