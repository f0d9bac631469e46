#include "engine/scale/opacity.hpp"

#include "engine/image/unpack.hpp"

namespace itu {

OpacityScanner::OpacityScanner(const PixelLayout& layout, Size size)
    : alpha_{read_picture(graph_, layout, size)[kAlpha].value()},
      opaque_{to_sample((1U << layout.depth(kAlpha)) - 1, layout.depth(kAlpha))} {}

Opacity OpacityScanner::scan(const SourcePlanes& picture) {
  graph_.start(picture);
  for (int y = 0; y < alpha_.size.height; ++y) {
    Sample least = opaque_;
    for (const Sample alpha : std::span{alpha_.row<Sample>(y), std::size_t{1} * alpha_.size.width})
      least = std::min(least, alpha);
    if (least != opaque_) return Opacity::any;
  }
  return Opacity::opaque;
}

}  // namespace itu
