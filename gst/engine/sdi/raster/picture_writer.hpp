// Writes the active words of raster lines into a picture, and conceals the damaged rows.
#pragma once

#include "engine/image/rows.hpp"
#include "engine/sdi/kernels/kernels.hpp"

namespace itu {

class PictureWriter {
 public:
  // The pixel format must be 4:2:2 with up to 10 bits.
  explicit PictureWriter(const FrameLayout& frame);

  void put_row(int row, std::span<const Code> words, const TargetPlanes& picture);

  // Replaces each invalid row with that of the frame before. If there is no such frame, it uses the
  // nearest valid row above, or black where there is none.
  void conceal(const std::vector<bool>& valid_rows, const std::optional<SourcePlanes>& before,
               const TargetPlanes& picture);

 private:
  void copy_row(const SourcePlanes& from, int from_row, const TargetPlanes& to, int row) const;

  const RasterKernels& kernels_ = kernels_of<RasterKernels>();
  FrameLayout frame_;
  RowWriter writer_;
  LineBuffer<Sample> lines_;
};

}  // namespace itu
