// The three components at every pixel of a strip of one row, and which of those pixels are illegal.
#pragma once

#include "engine/levels/marks.hpp"
#include "engine/levels/sample_rows.hpp"

namespace itu {

class Probe {
 public:
  explicit Probe(const Gauge& gauge) : gauge_{gauge}, lines_{kStripPixels + kBlockPixels, 4} {}

  // Calls `visit(run)` for the blocks of a row that may have a level outside the window, with each
  // run read. The marks of the other blocks are cleared.
  template <class Visit>
  void read_suspects(SampleRows& rows, int y, std::span<BlockMarks> marks, const Window& window,
                     Visit visit) {
    glance(rows, y, marks, window);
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
  void mark_outside(std::span<BlockMarks> row, const Window& window) const {
    mark_outside(row, window, blocks_);
  }
  void mark_outside(std::span<BlockMarks> row, const Window& window, BlockSpan part) const;
  // Those, and perhaps some that are just inside.
  void mark_suspects(std::span<BlockMarks> row, const Window& window) const;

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
  void glance(SampleRows& rows, int y, std::span<BlockMarks> marks, const Window& window);
  void expand(std::span<Weighted> out, SampleRows& rows, int component, int left,
              std::initializer_list<Footprint::Share> pixel_rows);
  void drop_marks_past_the_edge(std::span<BlockMarks> row, BlockSpan part) const;

  const Gauge& gauge_;
  LineBuffer<Weighted> lines_;
  std::optional<Window> glance_window_;
  Glance glance_;
  std::array<Tap<Sample>, 6> taps_{};
  BlockSpan blocks_;
  const Scale* scale_ = nullptr;
};

// Marks the pixels of a row that have a level outside the window, and returns how many there are.
int survey_row(Probe& probe, SampleRows& rows, int y, std::span<BlockMarks> marks,
               const Window& window);

}  // namespace itu
