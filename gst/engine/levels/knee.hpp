// Step 2 of the legalizer: the knee, which compresses levels near a limit instead of clipping them.
// With a knee of zero, the same code enforces the limits for R'G'B' formats.
#pragma once

#include "engine/levels/legalizer_context.hpp"

namespace itu {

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

  // Rounding in limit_rgb() can leave a level just outside. This moves such a pixel toward mid-grey
  // until it is legal.
  void move_toward_grey(int x, int y) const;

 private:
  // Calls `kernel(lines, marks)` for each run of marks in a row of luma and one of chroma.
  template <class Kernel>
  LegalizerChanges for_each_strip(int y, int chroma_row, std::span<const BlockMask> marks,
                                  Kernel kernel) const;

  LegalizerContext& context_;
  const LevelModel& model_;
  KneeParams params_;
};

}  // namespace itu
