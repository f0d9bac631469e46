// The changes that take one pixel at a time: the knee, and limits for R'G'B' formats.
#pragma once

#include "engine/levels/legalizer_context.hpp"

namespace itu {

// Leaves levels alone up to `knee` below a limit. From there it bends over, and reaches the limit
// `knee` beyond it. With no knee it clips.
struct RollOff {
  LevelSpan limits;
  double knee = 0;  // in levels

  double operator()(double level) const;
};

class Pixelwise {
 public:
  Pixelwise(Workpiece& piece, double knee);

  // The levels that it leaves alone.
  [[nodiscard]] LevelBounds untouched() const;

  // These change the marked pixels of a row; the second takes a chroma row, and comes first.
  [[nodiscard]] LegalizerChanges fit_rgb(int y, std::span<const BlockMarks> marks) const;
  [[nodiscard]] LegalizerChanges soften_chroma(int row, const Marks& marks) const;
  [[nodiscard]] LegalizerChanges soften_luma(int y, std::span<const BlockMarks> marks) const;

 private:
  // How much of its departures from grey a pixel keeps.
  [[nodiscard]] double saturation(double luma, double new_luma,
                                  const Vector3<double>& departures) const;

  Workpiece& piece_;
  const LevelModel& gauge_;
  const LevelMap& map_;
  RollOff luma_;
  RollOff rgb_;
};

}  // namespace itu
