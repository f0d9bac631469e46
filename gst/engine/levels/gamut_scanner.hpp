// The three components at every pixel of a strip of one row, and which of those pixels are illegal.
#pragma once

#include "engine/levels/pixel_mask.hpp"
#include "engine/levels/sample_rows.hpp"

namespace itu {

class Probe {
 public:
  explicit Probe(const LevelModel& gauge) : gauge_{gauge}, lines_{kStripPixels + kBlockPixels, 4} {}

  // Calls `visit(run)` for the blocks of a row that may have a level outside the window, with each
  // run read. The marks of the other blocks are cleared.
  template <class Visit>
  void read_suspects(SampleRows& rows, int y, std::span<BlockMarks> marks,
                     const LevelBounds& bounds, Visit visit) {
    precheck(rows, y, marks, bounds);
    for_each_run(marks, [&](BlockSpan run) {
      read(rows, y, run);
      visit(run);
    });
  }
  void read(SampleRows& rows, int y, BlockSpan blocks);
  // Through R 103's filters.
  void read_filtered(SampleRows& rows, int y, BlockSpan blocks);

  // The rest are about what was read last. `row` has the marks of the whole row.

  // Exactly the pixels with a level outside the window.
  void mark_outside(std::span<BlockMarks> row, const LevelBounds& bounds) const {
    mark_outside(row, bounds, blocks_);
  }
  void mark_outside(std::span<BlockMarks> row, const LevelBounds& bounds, BlockSpan part) const;
  // Those, and perhaps some that are just inside.
  void mark_suspects(std::span<BlockMarks> row, const LevelBounds& bounds) const;

  [[nodiscard]] const Scale& scale() const { return *scale_; }
  // How many pixels lie inside the picture.
  [[nodiscard]] int pixels() const {
    return std::min(blocks_.pixels(), gauge_.size().width - blocks_.left());
  }
  [[nodiscard]] Lines3<const Weighted> lines(int from = 0) const {
    return {&lines_.line(0)[from], &lines_.line(1)[from], &lines_.line(2)[from]};
  }
  [[nodiscard]] Vector3<Weighted> at(int i) const {
    return {lines_.line(0)[i], lines_.line(1)[i], lines_.line(2)[i]};
  }

 private:
  void precheck(SampleRows& rows, int y, std::span<BlockMarks> marks, const LevelBounds& bounds);
  void expand(std::span<Weighted> out, SampleRows& rows, int component, int left,
              std::initializer_list<Footprint::Share> pixel_rows);
  void drop_marks_past_the_edge(std::span<BlockMarks> row, BlockSpan part) const;

  const LevelModel& gauge_;
  LineBuffer<Weighted> lines_;
  std::optional<LevelBounds> glance_window_;
  PrecheckParams glance_;
  std::array<Tap<Sample>, 6> taps_{};
  BlockSpan blocks_;
  const Scale* scale_ = nullptr;
};

// Marks the pixels of a row that have a level outside the window, and returns how many there are.
int survey_row(Probe& probe, SampleRows& rows, int y, std::span<BlockMarks> marks,
               const LevelBounds& bounds);

}  // namespace itu
