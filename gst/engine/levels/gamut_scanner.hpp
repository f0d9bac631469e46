// Finds the pixels of a row that have a level outside given bounds. This is step 1 of the
// legalizer, and the meter uses it too.
//
// The result is exact, and comes from three tests of rising cost. A 16-bit precheck rules out whole
// blocks. Floating-point estimates decide most other pixels. LevelCalculator decides the rest.
#pragma once

#include <utility>

#include "engine/levels/pixel_reader.hpp"

namespace itu {

class GamutScanner {
 public:
  explicit GamutScanner(const LevelModel& model) : model_{model}, reader_{model} {}

  // Marks the pixels of a row that have a level outside the bounds, and returns how many there are.
  int scan_row(SampleRows& rows, int y, std::span<BlockMask> marks, const LevelBounds& bounds);

  // Marks every block that may have a level outside the bounds, and perhaps others.
  void find_candidates(SampleRows& rows, int y, std::span<BlockMask> marks,
                       const LevelBounds& bounds);

  // Reads each run of blocks that have a mark, up to a strip at a time, and calls `visit(run)`.
  template <class Visit>
  void read_runs(SampleRows& rows, int y, Filtering filtering, std::span<const BlockMask> marks,
                 Visit visit) {
    bool is_selected = false;
    for_each_run(marks, [&](BlockSpan run) {
      if (!std::exchange(is_selected, true)) reader_.select_row(rows, y, filtering);
      reader_.read(run);
      visit(run);
    });
  }

  // The functions below work on the run that was read last. Their results are exact.

  // Marks the pixels that have a level outside the bounds, and returns how many there are. `marks`
  // has the blocks of the run.
  int mark_outside(std::span<BlockMask> marks, const LevelBounds& bounds);
  // Compares each channel with its bounds, and widens `extremes` to hold the run's levels.
  const StripTotals& measure(const LevelBounds& bounds, LevelBounds& extremes);

 private:
  void precheck(SampleRows& rows, int y, std::span<BlockMask> marks, const LevelBounds& bounds);
  // Calls `decide(block, pixels, count, levels)` for the marked pixels, in groups that have the
  // same exact levels.
  template <class Decide>
  void for_each_exact(const StripMask& marks, Decide decide);
  void widen(LevelBounds& extremes);

  const LevelModel& model_;
  PixelReader reader_;
  std::optional<LevelBounds> precheck_bounds_;
  PrecheckParams precheck_params_;
  int rows_without_precheck_ = 0;
  StripTotals totals_;
};

}  // namespace itu
