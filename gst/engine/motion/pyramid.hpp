// The luma of a picture at several sizes. Each is half as wide and half as high as the one before.
#pragma once

#include "engine/motion/kernels/kernels.hpp"

namespace itu::motion {

class Pyramid : public std::vector<Plane<Luma>> {
 public:
  explicit Pyramid(Size largest) {
    // The smallest picture is searched in full, so it should be only a few blocks wide.
    constexpr int kLongestSmallSide = 128;
    emplace_back(largest);
    for (Size next = largest;
         std::max(next.width, next.height) > kLongestSmallSide || size() == 1;) {
      next = {ceil_div(next.width, 2), ceil_div(next.height, 2)};
      emplace_back(next);
    }
  }

  // Makes the other sizes from the largest.
  void reduce(const MotionKernels& kernels) {
    for (std::size_t level = 1; level < size(); ++level) {
      const Plane<Luma>& large = at(level - 1);
      Plane<Luma>& small = at(level);
      for (int y = 0; y < small.size().height; ++y) {
        kernels.halve({small.row(y), static_cast<std::size_t>(small.size().width)},
                      large.row(2 * y), large.row(2 * y + 1));
        small.extend(y);
      }
    }
  }
};

}  // namespace itu::motion
