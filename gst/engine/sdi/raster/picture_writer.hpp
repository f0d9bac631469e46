// A picture from the active words of lines, with something in place of those that are damaged.
#pragma once

#include "engine/image/rows.hpp"
#include "engine/sdi/kernels/kernels.hpp"

namespace itu {

class PictureWriter {
 public:
  // The format is 4:2:2 of up to 10 bits.
  explicit PictureWriter(const FrameLayout& form);

  void put_row(int row, std::span<const Code> words, const TargetPlanes& picture);

  // From the frame before. Without one, from the nearest sound row above, or else black.
  void conceal(const std::vector<bool>& valid_rows, const std::optional<SourcePlanes>& before,
               const TargetPlanes& picture);

 private:
  void copy_row(const SourcePlanes& from, int from_row, const TargetPlanes& to, int row) const;

  const RasterKernels& kernels_ = kernels_of<RasterKernels>();
  FrameLayout form_;
  RowWriter writer_;
  LineBuffer<Sample> lines_;
};

}  // namespace itu
