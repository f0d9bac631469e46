// Where a picture's samples are read from.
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

  // A line whose edge samples are repeated once. Those of neighbouring rows are valid together.
  virtual const Sample* row(int component, int y) = 0;
};

inline void repeat_edges(std::span<Sample> line) {
  line.data()[-1] = line.front();
  line.data()[line.size()] = line.back();
}

inline FrameLayout form_of(const LevelModel& gauge) {
  return {gauge.encoding().layout, gauge.size()};
}

class PictureRows final : public SampleRows {
 public:
  // Keeps R 103's three rows of a field, and the chroma rows around those.
  explicit PictureRows(const LevelModel& gauge) : reader_{form_of(gauge), 4 * gauge.row_pitch()} {}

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
