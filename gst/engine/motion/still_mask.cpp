#include "engine/motion/still_mask.hpp"

namespace itu::motion {
namespace {

constexpr int kSlowest = kFineSteps / 8;

// Rounds a fine movement to pixels, but not to zero.
Vector at_least_a_pixel(Vector fine) {
  if (const Vector whole = in_pixels(fine); whole != Vector{}) return whole;
  return std::abs(fine.x) > std::abs(fine.y) ? Vector{fine.x > 0 ? 1 : -1, 0}
                                             : Vector{0, fine.y > 0 ? 1 : -1};
}

// Returns one or two movements, in pixels, of much of what surrounds a block. A small object that
// moves over a still background has none, and so it is not cut up by that background.
std::array<Vector, 2> surrounding_movements(const Grid<BlockMotion>& forward, Vector block,
                                            const BlockMatcher& matcher, int scale) {
  const BlockMotion& own = forward.at(block);
  const BlockMotion* fastest = &own;
  const BlockMotion* surest = nullptr;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      const BlockMotion& other = forward.near(block + Vector{x, y});
      if (distance(other.movement) > distance(fastest->movement)) fastest = &other;
      if (distance(other.movement) >= 2 * kFineSteps &&
          (surest == nullptr || other.difference < surest->difference))
        surest = &other;
    }
  }
  if (distance(fastest->movement) < kSlowest) return {};
  constexpr std::array<Vector, 8> kRing{
      {{-3, 0}, {3, 0}, {0, -3}, {0, 3}, {-3, -3}, {3, -3}, {-3, 3}, {3, 3}}};
  const auto moves = [&](Vector step) {
    return distance(forward.near(block + step).movement) >= kSlowest;
  };
  if (std::ranges::count_if(kRing, moves) < 2) return {};
  // The block's own vector is the most exact, unless it is one of those that stand still.
  const bool matches_well = own.difference < 3 * kPixels;
  const bool is_own_right = 2 * distance(own.movement) > distance(fastest->movement) ||
                            (distance(own.movement) >= kFineSteps && matches_well &&
                             own.difference < matcher.difference(block * kBlock, {}));
  const Vector first = at_least_a_pixel((is_own_right ? own.movement : fastest->movement) * scale);
  // A block with lettering may have matched one stroke with the next, and a neighbour knows better.
  const bool has_second = !matches_well && surest != nullptr &&
                          2 * surest->difference < own.difference &&
                          distance(in_pixels(surest->movement * scale), first) > 1;
  return {first, has_second ? in_pixels(surest->movement * scale) : Vector{}};
}

}  // namespace

StillMask::StillMask(Size size) : evidence_{size}, still_{size}, marks_{size} {
  marks_.fill(kStill | kNearStill);
  for (int y = 0; y < size.height; ++y) std::fill_n(marks_.row(y), size.width, 0);
  has_marks_.resize(blocks_in(size));
}

void StillMask::find(const MotionPicture& earlier, const MotionPicture& later,
                     const Grid<BlockMotion>& forward, int level, Workers& workers) {
  const Size size = marks_.size();
  const BlockMatcher matcher{earlier.pyramid[level], later.pyramid[level]};
  surroundings_.resize(forward.size());
  workers.for_each_block(forward.size(), [&](Vector block) {
    surroundings_.at(block) = surrounding_movements(forward, block, matcher, 1 << level);
  });
  workers.for_each_block(has_marks_.size(), [&](Vector block) {
    const std::array movements = surroundings_.at({block.x >> level, block.y >> level});
    const Window<std::uint8_t> evidence{evidence_.row(block.y * kBlock) + block.x * kBlock,
                                        evidence_.at({}).pitch};
    const auto add = [&](const Plane<Luma>& a, const Plane<Luma>& b, Vector movement, bool adds) {
      const Vector corner{block.x * kBlock / a.step(), block.y * kBlock};
      const Vector own{movement.x / a.step(), movement.y};
      if (block.x % 4 == 0) {
        const int reach = std::min(std::abs(own.y), kBlock);
        a.prefetch(corner - Vector{0, own.y > 0 ? reach : 0}, kBlock + reach);
        b.prefetch(corner - Vector{0, own.y < 0 ? reach : 0}, kBlock + reach);
        if (!adds) evidence_.prefetch(corner);
      }
      kernels_.still_evidence(
          evidence, {a.at(corner), b.at(corner), b.at(corner + own), a.at(corner - own)}, adds);
    };
    add(earlier.pyramid[0], later.pyramid[0], movements[0], false);
    if (movements[1] != Vector{}) add(earlier.pyramid[0], later.pyramid[0], movements[1], true);
    for (const Vector movement : movements) {
      if (earlier.colour && movement != Vector{})
        add(*earlier.colour, *later.colour, movement, true);
    }
  });
  workers.for_each_row(size.height, [&](int /*worker*/, int y) {
    kernels_.mark_still({still_.row(y), static_cast<std::size_t>(size.width)},
                        evidence_.at({0, y - 2}));
  });
  workers.for_each_row(has_marks_.size().height, [&](int /*worker*/, int row) {
    const int end = std::min((row + 1) * kBlock, size.height);
    for (int y = row * kBlock; y < end; ++y)
      kernels_.mark_near({marks_.row(y), static_cast<std::size_t>(size.width)},
                         still_.at({0, y - 2}));
  });
  static constexpr std::array<std::uint8_t, kBlock> kUnmarked{};
  workers.for_each_block(has_marks_.size(), [&](Vector block) {
    has_marks_.at(block) =
        kernels_.difference(marks_.at(block * kBlock), {kUnmarked.data(), 0}) > 0 ? 1 : 0;
  });
}

bool StillMask::may_touch(Vector corner) const {
  const Size size = marks_.size();
  if (corner.x < 0 || corner.y < 0 || corner.x + kBlock > size.width ||
      corner.y + kBlock > size.height)
    return true;
  const Vector first{corner.x / kBlock, corner.y / kBlock};
  const Vector last{(corner.x + kBlock - 1) / kBlock, (corner.y + kBlock - 1) / kBlock};
  return (has_marks_.at(first) | has_marks_.at(last) | has_marks_.at({first.x, last.y}) |
          has_marks_.at({last.x, first.y})) != 0;
}

}  // namespace itu::motion
