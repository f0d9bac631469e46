// The interface through which GamutScanner reads rows, either from a picture or from a RowCache.
#pragma once

#include "engine/image/rows.hpp"
#include "engine/levels/level_model.hpp"

namespace itu {

class SampleRows {
 public:
  SampleRows() = default;
  SampleRows(const SampleRows&) = delete;
  SampleRows& operator=(const SampleRows&) = delete;
  virtual ~SampleRows() = default;

  // Returns a line whose first and last samples are repeated kSmoothingReach times outside it. The
  // lines of neighbouring rows stay valid at the same time.
  virtual const Sample* row(int component, int y) = 0;
};

inline void repeat_edges(std::span<Sample> line) {
  std::fill_n(line.data() - kSmoothingReach, kSmoothingReach, line.front());
  std::fill_n(line.data() + line.size(), kSmoothingReach, line.back());
}

inline FrameLayout frame_layout_of(const LevelModel& model) {
  return {model.encoding().layout, model.size()};
}

// Unpacks the rows of a picture on demand.
class PictureRows final : public SampleRows {
 public:
  // The reader keeps the three rows of a field that EBU R 103 filters, and their chroma rows.
  explicit PictureRows(const LevelModel& model)
      : reader_{frame_layout_of(model), 4 * model.row_pitch()} {}

  void start(const SourcePlanes& picture) { reader_.start(picture); }

  const Sample* row(int component, int y) override {
    const std::span<Sample> line = reader_.row(component, y);
    repeat_edges(line);
    return line.data();
  }

 private:
  RowReader reader_;
};

}  // namespace itu
