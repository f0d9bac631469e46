// Paints a scene row by row, rounds each sample once, and packs it into the output format.
#pragma once

#include <deque>

#include "engine/convert/kernels/kernels.hpp"
#include "engine/image/pack.hpp"
#include "engine/testsignal/scene.hpp"

namespace itu {

class Renderer {
 public:
  // draw() must start at a multiple of this, so that rows which share chroma stay together.
  static constexpr int kRowAlignment = 8;

  explicit Renderer(Scene scene);

  // Only these rows differ from one frame to the next.
  [[nodiscard]] std::span<const RowSpan> moving_rows() const { return moving_rows_; }
  [[nodiscard]] bool moves_everywhere() const;

  void draw(const TargetPlanes& picture, const RenderTime& time, RowSpan rows);

  // Returns true if the scene has a level that the output's codes cannot hold.
  bool clips();

 private:
  // A painted row. It is used again for as long as the following rows have the same key.
  struct CachedRow {
    explicit CachedRow(const Canvas& canvas) : row{canvas} {}
    CanvasRow row;
    std::vector<int> key;  // empty if nothing is painted
  };

  const CanvasRow& paint_row(int y, const RenderTime& time, int slot);
  const double* subsampled_row(int component, int y, const RenderTime& time);
  void clear_cache();

  Scene scene_;
  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  CodeColour black_;
  std::array<CodeLimits, kComponentCount> limits_;
  std::vector<RowSpan> moving_rows_;
  std::deque<CachedRow> cache_;
  std::vector<int> key_;
  LineBuffer<double> mixed_;
  std::vector<std::unique_ptr<Packer>> packers_;
};

}  // namespace itu
