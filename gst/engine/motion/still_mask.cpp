#include "engine/motion/still_mask.hpp"

#include <optional>

namespace itu::motion {
namespace {

// Returns the movement, in pixels, of much of what surrounds a block. A small object that moves
// over a still background has none, and so it is not cut up by that background.
std::optional<Vector> surrounding_movement(const Grid<BlockMotion>& forward, Vector block) {
  Vector fastest;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      const Vector movement = forward.near(block + Vector{x, y}).movement;
      if (distance(movement) > distance(fastest)) fastest = movement;
    }
  }
  if (distance(fastest) < kFineSteps / 8) return std::nullopt;
  constexpr std::array<Vector, 8> kRing{
      {{-3, 0}, {3, 0}, {0, -3}, {0, 3}, {-3, -3}, {3, -3}, {-3, 3}, {3, 3}}};
  const auto moves = [&](Vector step) {
    return distance(forward.near(block + step).movement) >= kFineSteps / 8;
  };
  if (std::ranges::count_if(kRing, moves) < 2) return std::nullopt;
  // The block's own vector is the most exact, unless it is one of those that stand still.
  const BlockMotion& own = forward.at(block);
  const bool is_own_right = 2 * distance(own.movement) > distance(fastest) ||
                            (distance(own.movement) >= kFineSteps && own.difference < 3 * kPixels);
  const Vector chosen = is_own_right ? own.movement : fastest;
  const Vector whole = in_pixels(chosen);
  if (whole != Vector{}) return whole;
  return std::abs(chosen.x) > std::abs(chosen.y) ? Vector{chosen.x > 0 ? 1 : -1, 0}
                                                 : Vector{0, chosen.y > 0 ? 1 : -1};
}

}  // namespace

StillMask::StillMask(Size size) : evidence_{size}, still_{size}, marks_{size} {
  marks_.fill(kStill | kNearStill);
  for (int y = 0; y < size.height; ++y) std::fill_n(marks_.row(y), size.width, 0);
  has_marks_.resize(blocks_in(size));
}

void StillMask::find(const MotionPicture& earlier, const MotionPicture& later,
                     const Grid<BlockMotion>& forward, Workers& workers) {
  const Size size = marks_.size();
  workers.for_each_block(forward.size(), [&](Vector block) {
    const Vector movement = surrounding_movement(forward, block).value_or(Vector{});
    const Window<std::uint8_t> evidence{evidence_.row(block.y * kBlock) + block.x * kBlock,
                                        evidence_.at({}).pitch};
    const auto add = [&](const Plane<Luma>& a, const Plane<Luma>& b, bool adds) {
      const Vector corner{block.x * kBlock / a.step(), block.y * kBlock};
      const Vector own{movement.x / a.step(), movement.y};
      kernels_.still_evidence(
          evidence, {a.at(corner), b.at(corner), b.at(corner + own), a.at(corner - own)}, adds);
    };
    add(earlier.pyramid[0], later.pyramid[0], false);
    if (earlier.colour && movement != Vector{}) add(*earlier.colour, later.colour.value(), true);
  });
  workers.for_each_row(size.height, [&](int /*worker*/, int y) {
    kernels_.mark_still({still_.row(y), static_cast<std::size_t>(size.width)},
                        evidence_.at({0, y - 2}));
  });
  workers.for_each_row(forward.size().height, [&](int /*worker*/, int row) {
    const int end = std::min((row + 1) * kBlock, size.height);
    for (int y = row * kBlock; y < end; ++y)
      kernels_.mark_near({marks_.row(y), static_cast<std::size_t>(size.width)},
                         still_.at({0, y - 2}));
  });
  static constexpr std::array<std::uint8_t, kBlock> kUnmarked{};
  workers.for_each_block(forward.size(), [&](Vector block) {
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
