// Paints a scene row by row, rounds each sample once, and packs it.
#pragma once

#include <deque>

#include "engine/convert/kernels/kernels.hpp"
#include "engine/image/pack.hpp"
#include "engine/testsignal/scene.hpp"

namespace itu {

class Renderer {
 public:
  // Spans of rows start at multiples of this, so that none parts a field's subsampled rows.
  static constexpr int kRowAlignment = 8;

  explicit Renderer(Scene scene);

  // The only rows that differ from frame to frame.
  [[nodiscard]] std::span<const RowSpan> moving_rows() const { return moving_rows_; }
  [[nodiscard]] bool moves_everywhere() const;

  void draw(const TargetPlanes& picture, const RenderTime& moment, RowSpan rows);

  // True if some level is beyond the codes that the output can hold.
  bool clips();

 private:
  // A painted row, kept for as long as the rows that follow are like it.
  struct Sheet {
    explicit Sheet(const Canvas& canvas) : row{canvas} {}
    Row row;
    std::vector<int> recipe;  // empty if nothing is painted
  };

  const Row& painted(int y, const RenderTime& moment, int use);
  const double* subsampled(int component, int y, const RenderTime& moment);
  void forget_rows();

  Scene scene_;
  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  Ink black_;
  std::array<CodeLimits, kComponentCount> limits_;
  std::vector<RowSpan> moving_rows_;
  std::deque<Sheet> sheets_;
  std::vector<int> recipe_;
  LineBuffer<double> mixed_;
  std::vector<std::unique_ptr<Packer>> packers_;
};

}  // namespace itu
