// Finds where each block of one picture is in another. It searches the smallest size of the two in
// full, and refines the vectors through each larger size, and then to a fraction of a pixel.
#pragma once

#include "engine/motion/pyramid.hpp"

namespace itu::motion {

// Compares block-sized windows of two planes of one size.
class BlockMatcher {
 public:
  BlockMatcher(const Plane<Luma>& from, const Plane<Luma>& to)
      : from_{from}, to_{to}, last_{from.size().width - kBlock, from.size().height - kBlock} {}

  // Both are in pixels. Returns the sum of the absolute differences.
  [[nodiscard]] int difference(Vector corner, Vector movement) const {
    const auto [from, to] = windows(corner, movement);
    return kernels_.difference(from, to);
  }
  // Returns what a movement that is wrong by `step` would add to a perfect match.
  [[nodiscard]] int roughness(Vector corner, Vector step) const {
    return kernels_.difference(from_.at(corner), from_.at(corner + step));
  }
  // Call this for each block of a row, in order.
  [[gnu::always_inline]] void prefetch(Vector block, Vector movement) const {
    if (block.x % 4 != 0) return;
    from_.prefetch(block * kBlock);
    to_.prefetch(block * kBlock + movement - Vector{0, 1}, kBlock + 2);
  }
  [[nodiscard]] MatchSums sums(Vector corner, Vector movement) const {
    const auto [from, to] = windows(corner, movement);
    return kernels_.match(from, to);
  }

 private:
  [[nodiscard, gnu::always_inline]] std::array<Window<const Luma>, 2> windows(
      Vector corner, Vector movement) const {
    const Vector end = corner + movement;
    if ((corner.x | corner.y | end.x | end.y | (last_.x - corner.x) | (last_.y - corner.y) |
         (last_.x - end.x) | (last_.y - end.y)) >= 0)
      return {from_.inside(corner), to_.inside(end)};
    return windows_at_edge(corner, movement);
  }
  [[nodiscard, gnu::noinline]] std::array<Window<const Luma>, 2> windows_at_edge(
      Vector corner, Vector movement) const {
    // What leaves the picture has no match, so such a movement is judged on the nearest part that
    // stays.
    const Vector moved{
        std::max({std::min({corner.x, last_.x, last_.x - movement.x}), 0, -movement.x}),
        std::max({std::min({corner.y, last_.y, last_.y - movement.y}), 0, -movement.y})};
    return {from_.at(moved), to_.at(moved + movement)};
  }

  const MotionKernels& kernels_ = kernels_of<MotionKernels>();
  const Plane<Luma>& from_;
  const Plane<Luma>& to_;
  Vector last_;
};

// These are the planes of a pyramid, from some size down.
using Sizes = std::span<const Plane<Luma>>;

struct BlockMotion {
  Vector movement;     // It is fine.
  int difference = 0;  // This is that of the nearest whole movement.
  // These are in 8-bit codes. The first is how much brighter the match is. The others are mean
  // squares: what the movement and that offset leave unexplained, and the slope over one pixel.
  float offset = 0;
  float residual = 0;
  float detail = 0;
};

class BlockSearch {
 public:
  struct Match {
    Vector movement;  // It is in the pixels of its level.
    int difference = 0;
  };

  // Stops at whole pixels. The result is valid until the next search.
  const Grid<Match>& run_coarsely(Sizes from, Sizes to, Workers& workers) {
    search_down_to(0, from, to, workers);
    return smoothed_;
  }
  void run(Sizes from, Sizes to, Workers& workers, Grid<BlockMotion>& result);
  // Does the same for the way back, and gives each movement as it is on the way there. Most blocks
  // find theirs among those of `forward`, so only the small sizes are searched again.
  void run_back(Sizes from, Sizes to, const Grid<BlockMotion>& forward, Workers& workers,
                Grid<BlockMotion>& result);

 private:
  void search_down_to(std::size_t last_level, Sizes from, Sizes to, Workers& workers);
  void search(const BlockMatcher& matcher, Size size, std::size_t level, bool is_smallest,
              Workers& workers);
  void smooth(const BlockMatcher& matcher, Workers& workers);
  void refine(const BlockMatcher& matcher, Workers& workers, Grid<BlockMotion>& result);
  [[nodiscard]] Vector corner_of(Vector block) const;

  int step_ = kBlock;  // The blocks of the level in hand are this many pixels apart.
  Grid<Match> found_;
  Grid<Match> smoothed_;
  Grid<MatchSums> sums_;
};

}  // namespace itu::motion
