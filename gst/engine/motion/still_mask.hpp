// Finds what stands still in front of a moving picture, such as a logo or a caption.
//
// Such a pixel is the same in both pictures, although the movement around it would have changed it.
// The second condition spares the flat ground of a ticker, which is also the same in both.
#pragma once

#include "engine/motion/block_search.hpp"
#include "engine/motion/motion_picture.hpp"

namespace itu::motion {

class StillMask {
 public:
  explicit StillMask(Size size);

  // `forward` belongs to that level of the pyramids.
  void find(const MotionPicture& earlier, const MotionPicture& later,
            const Grid<BlockMotion>& forward, int level, Workers& workers);

  // Each pixel has the bits kStill and kNearStill. Outside the picture it has both.
  [[nodiscard]] const Plane<std::uint8_t>& marks() const { return marks_; }
  // Returns false if a block-sized window with this corner has no mark.
  [[nodiscard]] bool may_touch(Vector corner) const;

 private:
  const MotionKernels& kernels_ = kernels_of<MotionKernels>();
  Plane<std::uint8_t> evidence_;
  Plane<std::uint8_t> still_;
  Plane<std::uint8_t> marks_;
  Grid<std::array<Vector, 2>> surroundings_;
  Grid<std::uint8_t> has_marks_;
};

}  // namespace itu::motion
