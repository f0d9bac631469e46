#include "engine/motion/still_mask.hpp"

#include <cstring>
#include <utility>

namespace itu::motion {
namespace {

constexpr int kSlowest = kFineSteps / 8;
constexpr std::array<std::uint8_t, kBlock> kUnmarked{};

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

StillMask::StillMask(Size size)
    : evidence_{size}, last_evidence_{size}, still_{size}, marks_{size} {
  marks_.fill(kStill | kNearStill);
  for (int y = 0; y < size.height; ++y) std::fill_n(marks_.row(y), size.width, 0);
  has_marks_.resize(blocks_in(size));
  colours_.resize(blocks_in(size));
}

// Returns the luma that many of a block's pixels share, of those that surely stand still.
std::optional<Luma> StillMask::colour_of_graphic(const Plane<Luma>& luma, Vector corner) const {
  constexpr int kMany = 8;
  constexpr int kSure = 16;
  if (kernels_.difference(still_.at(corner), {kUnmarked.data(), 0}) < kMany) return std::nullopt;
  std::array<std::uint16_t, 256> counts{};
  for (int y = corner.y; y < corner.y + kBlock; ++y) {
    for (int x = corner.x; x < corner.x + kBlock; ++x) {
      if (still_.row(y)[x] != 0 && evidence_.row(y)[x] >= kSure) ++counts[luma.row(y)[x]];
    }
  }
  const auto* most = std::ranges::max_element(counts);
  return *most >= kMany ? std::optional{static_cast<Luma>(most - counts.data())} : std::nullopt;
}

// Some strokes of a logo give no evidence, because the movement would only have put other strokes
// in their place. They have the colour of their neighbours, and have not changed for two pairs.
void StillMask::complete(const Plane<Luma>& luma, const Plane<std::uint8_t>& last_evidence,
                         Workers& workers) {
  workers.for_each_block(colours_.size(), [&](Vector block) {
    colours_.at(block) = colour_of_graphic(luma, block * kBlock);
  });
  workers.for_each_block(colours_.size(), [&](Vector block) {
    const Vector corner = block * kBlock;
    const int width = std::min(kBlock, still_.size().width - corner.x);
    std::optional<Luma> done;
    for (const Vector step : {Vector{}, Vector{-1, 0}, Vector{1, 0}, Vector{0, -1}, Vector{0, 1}}) {
      const std::optional<Luma> colour = colours_.near(block + step);
      if (!colour || std::exchange(done, colour) == colour) continue;
      for (int y = corner.y; y < std::min(corner.y + kBlock, still_.size().height); ++y) {
        for (int x = corner.x; x < corner.x + width; ++x) {
          if (luma.row(y)[x] == *colour && evidence_.row(y)[x] != 0 && last_evidence.row(y)[x] != 0)
            still_.row(y)[x] = kStill;
        }
      }
    }
  });
}

// A line or the edge of a strap gives no evidence either, if the movement runs along it. Nothing
// can have crossed a run of unchanged pixels that is longer than the movement.
void StillMask::mark_lines(int level, Workers& workers) {
  const Size size = still_.size();
  workers.for_each_row(size.height, [&](int /*worker*/, int y) {
    const std::uint8_t* row = evidence_.row(y);
    for (int x = 0; x < size.width; x += kBlock) {
      if (row[x] == 0) continue;
      const Vector movement = surroundings_.at({x / kBlock >> level, y / kBlock >> level})[0];
      if (movement.x == 0 || movement.y != 0) continue;
      int first = x;
      while (first > 0 && row[first - 1] != 0) --first;
      const auto end = static_cast<int>(std::find(row + x, row + size.width, 0) - row);
      if (end - first >= 2 * (std::abs(movement.x) + kBlock))
        std::fill(still_.row(y) + first, still_.row(y) + end, kStill);
      x = end / kBlock * kBlock;
    }
  });
}

// Nothing moves outside the box that holds all changes, as in the bars around a picture.
void StillMask::mark_borders() {
  const auto [width, height] = still_.size();
  const auto is_unchanged = [&, width = width](int y) {
    return std::memchr(evidence_.row(y), 0, width) == nullptr;
  };
  int top = 0;
  int bottom = height;
  while (top < bottom && is_unchanged(top)) std::fill_n(still_.row(top++), width, kStill);
  while (top < bottom && is_unchanged(bottom - 1)) std::fill_n(still_.row(--bottom), width, kStill);
  int left = width;
  int right = width;
  for (int y = top; y < bottom && left + right > 0; ++y) {
    const std::uint8_t* row = evidence_.row(y);
    left = static_cast<int>(std::find(row, row + left, 0) - row);
    const std::reverse_iterator last{row + width};
    right = static_cast<int>(std::find(last, last + right, 0) - last);
  }
  for (int y = top; y < bottom && left + right > 0; ++y) {
    std::fill_n(still_.row(y), left, kStill);
    std::fill_n(still_.row(y) + width - right, right, kStill);
  }
}

void StillMask::find(const MotionPicture& earlier, const MotionPicture& later,
                     const Grid<BlockMotion>& forward, int level, bool follows_last,
                     Workers& workers) {
  std::swap(evidence_, last_evidence_);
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
      // What comes from outside the picture, or leaves it, is no evidence.
      const auto moved = [&](const Plane<Luma>& to, Vector step, const Plane<Luma>& from) {
        const Vector end = corner + step;
        const bool leaves =
            (step.x < 0 && end.x < 0) || (step.x > 0 && end.x + kBlock / a.step() > a.size().width);
        return leaves ? from.at(corner) : to.at(end);
      };
      kernels_.still_evidence(
          evidence, {a.at(corner), b.at(corner), moved(b, own, a), moved(a, Vector{} - own, b)},
          adds);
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
  complete(earlier.pyramid[0], follows_last ? last_evidence_ : evidence_, workers);
  mark_lines(level, workers);
  mark_borders();
  workers.for_each_row(has_marks_.size().height, [&](int /*worker*/, int row) {
    const int end = std::min((row + 1) * kBlock, size.height);
    for (int y = row * kBlock; y < end; ++y)
      kernels_.mark_near({marks_.row(y), static_cast<std::size_t>(size.width)},
                         still_.at({0, y - 2}));
  });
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
