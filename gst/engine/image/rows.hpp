// Reads and writes a picture of any format as lines of samples, without converting it.
#pragma once

#include "engine/image/kernels/kernels.hpp"
#include "engine/image/pack.hpp"
#include "engine/image/unpack.hpp"

namespace itu {

// The pixel format and the size of a picture.
struct FrameLayout {
  PixelLayout layout;
  Size size;

  [[nodiscard]] Size size_of(int component) const { return layout.size_of(component, size); }
  // The number of components, without alpha.
  [[nodiscard]] int colour_components() const { return layout.has(1) ? 3 : 1; }
};

// Unpacks rows when they are asked for. Only one thread may use it at a time.
class RowReader {
 public:
  // Any `kept` successive rows of a component are valid together.
  explicit RowReader(const FrameLayout& frame, int kept = 1)
      : components_{read_picture(graph_, frame.layout, frame.size)} {
    for (const std::optional<StageOutput>& signal : components_) {
      if (signal) signal->stage().keep_rows(kept);
    }
  }
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;
  ~RowReader() = default;

  void start(const SourcePlanes& picture) { graph_.start(picture); }

  [[nodiscard]] std::span<Sample> row(int component, int y) const {
    const StageOutput& signal = *components_[component];
    return {signal.row<Sample>(y), static_cast<std::size_t>(signal.size.width)};
  }
  // This is set if the component's codes are a plane of their own, which needs no unpacking.
  [[nodiscard]] std::optional<StageOutput::Plane> plane_of(int component) const {
    return components_[component].value().plane;
  }

 private:
  RowGraph graph_;
  Components components_;
};

// Rounds samples to the format's depth, and packs them. Only one thread may use it at a time.
class RowWriter {
 public:
  explicit RowWriter(const FrameLayout& frame) : frame_{frame} {
    RowGraph graph;
    packers_ = make_packers(graph, frame.layout, frame.size, 0);
  }

  // A format that is not in our table counts as one plane.
  [[nodiscard]] int planes() const { return static_cast<int>(packers_.size()); }

  // `y` is a luma row. `row_of(component, row)` must return a line of samples, where `row` counts
  // the component's own rows.
  template <class RowOf>
  void write_plane(int plane, int y, const TargetPlanes& picture, const RowOf& row_of) {
    RowTargets targets{picture, {}};
    packers_[plane]->open(y, targets);
    for (int c = 0; c < kComponentCount; ++c) {
      if (!frame_.layout.has(c) || targets.codes[c].empty()) continue;
      const int depth = frame_.layout.depth(c);
      kernels_.shift.run(targets.codes[c], row_of(c, y / frame_.layout.subsampling(c).vertical),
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
  FrameLayout frame_;
  std::vector<std::unique_ptr<Packer>> packers_;
};

}  // namespace itu
