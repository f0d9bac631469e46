// Step 2 of the legalizer: the knee, which compresses levels near a limit instead of clipping them.
// With a knee of zero, the same code enforces the limits for R'G'B' formats.
#pragma once

#include "engine/levels/legalizer_context.hpp"

namespace itu {

// The curve of the knee. A level that is at least `knee` inside both limits does not change. From
// there the curve is a parabola, which reaches the limit when the input is `knee` outside it.
struct RollOff {
  LevelSpan limits;
  double knee = 0;  // It is in levels. Zero makes the curve a plain clip.

  double operator()(double level) const;
};

class KneeLimiter {
 public:
  // `knee` is in levels.
  KneeLimiter(LegalizerContext& context, double knee);

  // Returns the levels that the knee does not change.
  [[nodiscard]] LevelBounds linear_range() const;

  // These change the marked pixels of one row. limit_chroma() takes the number of a chroma row. It
  // reads the original luma, so it must run before limit_luma().
  [[nodiscard]] LegalizerChanges limit_rgb(int y, std::span<const BlockMask> marks) const;
  [[nodiscard]] LegalizerChanges limit_chroma(int row, const PixelMask& marks) const;
  [[nodiscard]] LegalizerChanges limit_luma(int y, std::span<const BlockMask> marks) const;

 private:
  // Returns the factor, from 0 to 1, by which a pixel's R' - Y', G' - Y' and B' - Y' are scaled.
  [[nodiscard]] double saturation(double luma, double new_luma,
                                  const Vector3<double>& differences) const;

  LegalizerContext& context_;
  const LevelModel& model_;
  const LevelMap& map_;
  RollOff luma_;
  RollOff rgb_;
};

}  // namespace itu
