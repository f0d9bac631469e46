// What happens between two successive pictures. It does not depend on the instant between them.
#pragma once

#include "engine/motion/still_mask.hpp"

namespace itu::motion {

class PairMotion {
 public:
  PairMotion(Size size, int first_level) : level{first_level}, still{size} {}

  void estimate(const MotionPicture& earlier, const MotionPicture& later, bool follows_last,
                Workers& workers);

  // The search stops at this level of the pyramids, whose blocks and pixels the vectors count.
  int level;
  // Both give the movement from the earlier picture to the later. `forward` has it for the blocks
  // of the earlier one, and `backward` for those of the later.
  Grid<BlockMotion> forward;
  Grid<BlockMotion> backward;
  // This is the median movement, at full size. What moves like this is taken to lie behind what
  // does not.
  Vector background;
  StillMask still;
  bool is_cut = false;  // A flash counts as a cut. The mask is then not valid.

 private:
  bool shows_cut();

  BlockSearch search_;
  std::vector<int> sorted_;
  bool was_still_ = false;
  double usually_followed_ = 0.4;  // This is the share of the last moving pair that was followed.
};

}  // namespace itu::motion
