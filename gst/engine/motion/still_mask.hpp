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

  // `forward` belongs to that level of the pyramids. With `follows_last`, `earlier` is the later
  // picture of the last call.
  void find(const MotionPicture& earlier, const MotionPicture& later,
            const Grid<BlockMotion>& forward, int level, bool follows_last, Workers& workers);

  // Each pixel has the bits kStill and kNearStill. Outside the picture it has both.
  [[nodiscard]] const Plane<std::uint8_t>& marks() const { return marks_; }
  // Returns false if a block-sized window with this corner has no mark.
  [[nodiscard]] bool may_touch(Vector corner) const;

 private:
  [[nodiscard]] std::optional<Luma> colour_of_graphic(const Plane<Luma>& luma, Vector corner) const;
  void complete(const Plane<Luma>& luma, const Plane<std::uint8_t>& last_evidence,
                Workers& workers);
  void mark_lines(int level, Workers& workers);
  void mark_borders();

  const MotionKernels& kernels_ = kernels_of<MotionKernels>();
  Plane<std::uint8_t> evidence_;  // It is zero where a pixel has changed.
  Plane<std::uint8_t> last_evidence_;
  Plane<std::uint8_t> still_;
  Plane<std::uint8_t> marks_;
  Grid<std::array<Vector, 2>> surroundings_;
  Grid<std::optional<Luma>> colours_;
  Grid<std::uint8_t> has_marks_;
};

}  // namespace itu::motion
