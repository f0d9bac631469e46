// Finds the pixels of a row that have a level outside given bounds. This is step 1 of the
// legalizer, and the meter uses it too.
//
// The result is exact, and comes from three tests of rising cost. A 16-bit precheck rules out whole
// blocks. Floating-point estimates decide most other pixels. LevelCalculator decides the rest.
#pragma once

#include "engine/levels/pixel_mask.hpp"
#include "engine/levels/sample_rows.hpp"

namespace itu {

class GamutScanner {
 public:
  explicit GamutScanner(const LevelModel& model)
      : model_{model}, lines_{kStripPixels + kBlockPixels, 4} {}

  // Marks the pixels of a row that have a level outside the bounds, and returns how many there are.
  int scan_row(SampleRows& rows, int y, std::span<BlockMask> marks, const LevelBounds& bounds);

  // Reads each run of blocks that the precheck cannot rule out, and calls `visit(run)` for it. The
  // marks of the other blocks are cleared.
  template <class Visit>
  void read_candidates(SampleRows& rows, int y, std::span<BlockMask> marks,
                       const LevelBounds& bounds, Visit visit) {
    precheck(rows, y, marks, bounds);
    for_each_run(marks, [&](BlockSpan run) {
      read(rows, y, run);
      visit(run);
    });
  }
  // These load up to a strip of pixels, and interpolate chroma to each of them. The second also
  // applies EBU R 103's filters.
  void read(SampleRows& rows, int y, BlockSpan blocks);
  void read_filtered(SampleRows& rows, int y, BlockSpan blocks);

  // The functions below work on the pixels that were read last. `row` is the whole row's mask.

  // These mark exactly the pixels that have a level outside the bounds.
  void mark_outside(std::span<BlockMask> row, const LevelBounds& bounds) const {
    mark_outside(row, bounds, blocks_);
  }
  void mark_outside(std::span<BlockMask> row, const LevelBounds& bounds, BlockSpan part) const;
  // This is faster, but it may also mark pixels that are just inside.
  void mark_candidates(std::span<BlockMask> row, const LevelBounds& bounds) const;

  [[nodiscard]] const LevelCalculator& calculator() const { return *calculator_; }
  // The last block may reach past the edge of the picture. This counts only the real pixels.
  [[nodiscard]] int pixels() const {
    return std::min(blocks_.pixels(), model_.size().width - blocks_.left());
  }
  [[nodiscard]] Lines3<const Weighted> lines(int from = 0) const {
    return {&lines_.line(0)[from], &lines_.line(1)[from], &lines_.line(2)[from]};
  }
  [[nodiscard]] Vector3<Weighted> at(int i) const {
    return {lines_.line(0)[i], lines_.line(1)[i], lines_.line(2)[i]};
  }

 private:
  void precheck(SampleRows& rows, int y, std::span<BlockMask> marks, const LevelBounds& bounds);
  void expand(std::span<Weighted> out, SampleRows& rows, int component, int left,
              std::initializer_list<ChromaTaps::Entry> pixel_rows);
  void clear_marks_past_edge(std::span<BlockMask> row, BlockSpan part) const;

  const LevelModel& model_;
  LineBuffer<Weighted> lines_;
  std::optional<LevelBounds> precheck_bounds_;
  PrecheckParams precheck_params_;
  std::array<Tap<Sample>, 6> taps_{};
  BlockSpan blocks_;
  const LevelCalculator* calculator_ = nullptr;
};

}  // namespace itu
