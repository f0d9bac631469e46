// Judges from a histogram of luma whether a stream's range tag (limited or full) is wrong.
#pragma once

#include "engine/base/record.hpp"
#include "engine/levels/meter.hpp"

namespace itu {

// `squeezed_twice` means that limited-range video was converted from full to limited range again.
enum class RangeDoubt { none, full_tagged_limited, squeezed_twice, limited_tagged_full };

struct RangeCheck {
  RangeCheck() = default;
  RangeCheck(const Histogram& luma, Range tag);

  [[nodiscard]] Record evidence() const;
  // Tells the user what looks wrong, why, and how to correct it. It is empty if there is no doubt.
  [[nodiscard]] std::string advice() const;

  RangeDoubt doubt = RangeDoubt::none;
  // The range of luma in 8-bit codes, without the outermost 0.05% of the samples at each end.
  LevelSpan span{0, 0};
  // The percentages of the samples at 8-bit code 10 or below, and at 241 or above.
  double far_below = 0;
  double far_above = 0;
};

}  // namespace itu
