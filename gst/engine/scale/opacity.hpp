// Finds out whether a picture with alpha is opaque everywhere. Most are, and their colours then
// need no weighting, which would make scaling ten times slower.
#pragma once

#include "engine/image/row_graph.hpp"

namespace itu {

enum class Opacity { any, opaque };

class OpacityScanner {
 public:
  // The layout must have alpha. `size` is that of the picture in one buffer.
  OpacityScanner(const PixelLayout& layout, Size size);

  Opacity scan(const SourcePlanes& picture);

 private:
  RowGraph graph_;
  StageOutput alpha_;
  Sample opaque_;
};

}  // namespace itu
