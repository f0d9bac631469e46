// A picture of any format as rows of samples, for work that is no conversion.
#pragma once

#include "engine/image/kernels/kernels.hpp"
#include "engine/image/pack.hpp"
#include "engine/image/unpack.hpp"

namespace itu {

// All that reading and writing rows depends on.
struct FrameLayout {
  PixelLayout layout;
  Size size;

  [[nodiscard]] Size size_of(int component) const { return layout.size_of(component, size); }
  // Without alpha.
  [[nodiscard]] int colour_components() const { return layout.has(1) ? 3 : 1; }
};

// Unpacks rows as they are asked for. One thread at a time.
class RowReader {
 public:
  // Any `kept` successive rows of a component are valid together.
  explicit RowReader(const FrameLayout& form, int kept = 1)
      : components_{read_picture(graph_, form.layout, form.size)} {
    for (const std::optional<StageOutput>& signal : components_) {
      if (signal) signal->stage().keep_rows(kept);
    }
  }
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;
  ~RowReader() = default;

  void start(const SourcePlanes& picture) { graph_.start(picture); }

  [[nodiscard]] std::span<Sample> row(int component, int y) const {
    const StageOutput& signal = components_[component].value();
    return {signal.row<Sample>(y), static_cast<std::size_t>(signal.size.width)};
  }

 private:
  RowGraph graph_;
  Components components_;
};

// Rounds samples to the format's depth, and packs them. One thread at a time.
class RowWriter {
 public:
  explicit RowWriter(const FrameLayout& form) : form_{form} {
    RowGraph graph;
    packers_ = make_packers(graph, form.layout, form.size, 0);
  }

  // Formats without a layout here count as one plane.
  [[nodiscard]] int planes() const { return static_cast<int>(packers_.size()); }

  // `y` is a luma row. `row_of(component, row)` gives a line, and counts the component's own rows.
  template <class RowOf>
  void write_plane(int plane, int y, const TargetPlanes& picture, const RowOf& row_of) {
    RowTargets targets{picture, {}};
    packers_[plane]->open(y, targets);
    for (int c = 0; c < kComponentCount; ++c) {
      if (!form_.layout.has(c) || targets.codes[c].empty()) continue;
      const int depth = form_.layout.depth(c);
      kernels_.shift.run(targets.codes[c], row_of(c, y / form_.layout.subsampling(c).vertical),
                         {16 - depth, video_data_limits(Range::full, depth)});
    }
    packers_[plane]->pack(y, picture);
  }

  template <class RowOf>
  void write(RowSpan rows, const TargetPlanes& picture, const RowOf& row_of) {
    for (int y = rows.first; y < rows.end; ++y) {
      for (int plane = 0; plane < planes(); ++plane) write_plane(plane, y, picture, row_of);
    }
  }

 private:
  const ImageKernels& kernels_ = kernels_of<ImageKernels>();
  FrameLayout form_;
  std::vector<std::unique_ptr<Packer>> packers_;
};

}  // namespace itu
