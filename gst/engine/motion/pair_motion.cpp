#include "engine/motion/pair_motion.hpp"

#include <cmath>
#include <utility>

namespace itu::motion {

void PairMotion::estimate(const MotionPicture& earlier, const MotionPicture& later,
                          bool follows_last, Workers& workers) {
  const Sizes first = Sizes{earlier.pyramid}.subspan(level);
  const Sizes second = Sizes{later.pyramid}.subspan(level);
  search_.run(first, second, workers, forward);
  search_.run_back(second, first, forward, workers, backward);
  for (int Vector::*axis : {&Vector::x, &Vector::y}) {
    sorted_.clear();
    for (const BlockMotion& block : forward.values()) sorted_.push_back(block.movement.*axis);
    const auto middle = sorted_.begin() + std::ssize(sorted_) / 2;
    std::nth_element(sorted_.begin(), middle, sorted_.end());
    background.*axis = *middle * (1 << level);
  }
  const bool has_last_mask = follows_last && !is_cut;
  is_cut = shows_cut();
  if (!is_cut) still.find(earlier, later, forward, level, has_last_mask, workers);
}

// At a cut, hardly any block that changes is found again by both searches. At a flash the blocks
// may be found, but they are much brighter or darker. Borders and captions do not change, and do
// not count.
bool PairMotion::shows_cut() {
  int changed = 0;
  int detailed = 0;
  int unmatched = 0;
  double brightening = 0;
  double weights = 0;
  double followed = 0;
  for (Vector block; block.y < forward.size().height; ++block.y) {
    for (block.x = 0; block.x < forward.size().width; ++block.x) {
      const BlockMotion& own = forward.at(block);
      if (own.difference < kPixels / 2 && distance(own.movement) < kFineSteps / 2) continue;
      ++changed;
      detailed += own.detail > 20 ? 1 : 0;
      unmatched += own.difference > 8 * kPixels ? 1 : 0;
      brightening += own.offset;
      const BlockMotion& back = backward.under(block * kBlock + in_pixels(own.movement));
      const bool agrees =
          distance(own.movement, back.movement) <= 2 * kFineSteps + distance(own.movement) / 8;
      // A flat block matches anywhere, so it says little.
      const double weight = std::min(own.detail + own.residual / 8, 30.0F);
      weights += weight;
      followed += agrees && own.residual < 0.5 + 3 * own.detail ? weight : 0;
    }
  }
  // A title card gives way to the next: after a still, little changes, and that is not found again.
  const bool was_still = std::exchange(was_still_, changed * 200 < std::ssize(forward.values()));
  if (was_still && unmatched >= 4 && 3 * unmatched > detailed &&
      changed * 4 < std::ssize(forward.values()))
    return true;
  if (changed * 4 < std::ssize(forward.values())) return false;
  constexpr double kFlashInCodes = 14;
  if (std::abs(brightening) > kFlashInCodes * changed) return true;
  // Violent motion is hard to follow too, but it does not start from one pair to the next.
  const double share = weights > 0 ? followed / weights : 1;
  if (share < std::max(usually_followed_ / 4, 0.06)) return true;
  usually_followed_ = share;
  return false;
}

}  // namespace itu::motion
