// Where a picture's samples are read from.
#pragma once

#include "convert/read.hpp"
#include "level/gauge.hpp"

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

// Unpacks the rows of a picture as they are asked for. One thread at a time.
class PictureRows final : public SampleRows {
 public:
  explicit PictureRows(const Gauge& gauge)
      : graph_{gauge.kernels()},
        components_{read_picture(graph_, gauge.encoding().layout, gauge.size())} {
    // R 103's three rows of a field, and the chroma rows around those.
    for (const std::optional<Signal>& signal : components_) {
      if (signal) signal->stage().keep_rows(4 * gauge.row_pitch());
    }
  }

  void start(const SourcePlanes& picture) { graph_.start(picture); }

  const Sample* row(int component, int y) override {
    const Signal& signal = components_[component].value();
    auto* line = signal.row<Sample>(y);
    repeat_edges({line, static_cast<std::size_t>(signal.size.width)});
    return line;
  }

 private:
  Graph graph_;
  Components components_;
};

}  // namespace itu
