#include "engine/motion/block_search.hpp"

#include <cmath>
#include <utility>

namespace itu::motion {
namespace {

constexpr std::array<Vector, 8> kAround{
    {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}};

constexpr int kPoorMatch = 4 * kPixels;

// In sizes up to this the blocks overlap, so that a vector stands for a smaller part of the
// picture. That finds small objects.
constexpr int kMostOverlappedPixels = 200'000;

// Keeps the cheapest movement of those that are tried for one block. Straying from the expected
// movement has a cost, which decides where the picture is flat or repeats itself.
class Trial {
 public:
  Trial(const BlockMatcher& matcher, Vector corner, Vector expected)
      : best{expected},
        difference{matcher.difference(corner, expected)},
        matcher_{matcher},
        corner_{corner},
        expected_{expected},
        cost_{difference} {}

  [[gnu::always_inline]] void consider(Vector movement) {
    // Each pixel of straying must gain nearly half a code in each pixel of the block.
    constexpr int kCostOfPixel = 112;
    const int straying = kCostOfPixel * std::min(distance(movement, expected_), 12);
    if (movement == best || movement == expected_ || straying >= cost_) return;
    const int found = matcher_.difference(corner_, movement);
    if (found + straying >= cost_) return;
    best = movement;
    difference = found;
    cost_ = found + straying;
  }

  void descend(int most_steps) {
    for (Vector last = best; most_steps > 0; --most_steps) {
      const Vector centre = best;
      for (const Vector step : std::span{kAround}.first(4)) {
        if (centre + step != last) consider(centre + step);
      }
      if (best == centre) return;
      last = centre;
    }
  }

  Vector best;
  int difference;

 private:
  const BlockMatcher& matcher_;
  Vector corner_;
  Vector expected_;
  int cost_;
};

}  // namespace

Vector BlockSearch::corner_of(Vector block) const {
  const int overlap = (kBlock - step_) / 2;
  return block * step_ - Vector{overlap, overlap};
}

void BlockSearch::search(const BlockMatcher& matcher, Size size, std::size_t level,
                         bool is_smallest, Workers& workers) {
  const bool overlaps = level > 0 && size.width * size.height <= kMostOverlappedPixels;
  const int parent_step = std::exchange(step_, overlaps ? kBlock / 2 : kBlock);
  // A block of the smaller size covers either one block of this size, or two by two.
  const int finer = parent_step == step_ ? 1 : 0;
  found_.resize(blocks_in(size, step_));
  workers.for_each_block(found_.size(), [&](Vector block) {
    const Vector parent{block.x >> finer, block.y >> finer};
    Trial trial{matcher, corner_of(block),
                is_smallest ? Vector{} : smoothed_.near(parent).movement * 2};
    if (is_smallest) {
      const Vector reach{std::min(10, size.width / 4), std::min(6, size.height / 4)};
      for (int y = -reach.y; y <= reach.y; y += 2) {
        for (int x = -reach.x; x <= reach.x; x += 2) trial.consider({x, y});
      }
      const Vector centre = trial.best;
      for (const Vector step : kAround) trial.consider(centre + step);
    } else {
      const Vector side{block.x % 2 * 2 - 1, block.y % 2 * 2 - 1};
      if (finer == 1) {
        for (const Vector step : {Vector{side.x, 0}, Vector{0, side.y}, side})
          trial.consider(smoothed_.near(parent + step).movement * 2);
      }
      if (block.x > 0) trial.consider(found_.at(block - Vector{1, 0}).movement);
      trial.consider({});
      // A small, fast object does not show at the smaller sizes, so a poor match looks further.
      if (level > 0 && trial.difference > kPoorMatch &&
          3 * trial.difference > 2 * matcher.roughness(corner_of(block), {1, 1})) {
        const Vector centre = trial.best;
        for (const int radius : {2, 4, 7}) {
          for (const Vector step : kAround) trial.consider(centre + step * radius);
        }
      }
      trial.descend(level == 0 ? 3 : 6);
    }
    if (step_ == kBlock) matcher.prefetch(block, trial.best);
    found_.at(block) = {trial.best, trial.difference};
  });
}

// Each block may take a neighbour's vector, if that fits about as well and agrees with more of
// them.
void BlockSearch::smooth(const BlockMatcher& matcher, Workers& workers) {
  smoothed_.resize(found_.size());
  workers.for_each_block(found_.size(), [&](Vector block) {
    const Match own = found_.at(block);
    std::array<int, kAround.size()> xs;
    std::array<int, kAround.size()> ys;
    for (std::size_t i = 0; i < kAround.size(); ++i) {
      const Vector movement = found_.near(block + kAround[i]).movement;
      xs[i] = movement.x;
      ys[i] = movement.y;
    }
    const auto disagreement = [&](Vector movement) {
      int sum = 0;
      for (std::size_t i = 0; i < xs.size(); ++i)
        sum += std::min(distance(movement, {xs[i], ys[i]}), 6);
      return sum;
    };
    // The worse its own match is, the more a block relies on its neighbours.
    const int weight = 24 + own.difference / 128;
    const int own_disagreement = disagreement(own.movement);
    Match& best = smoothed_.at(block) = own;
    if (own_disagreement <= std::ssize(kAround)) return;
    int least = own.difference + weight * own_disagreement;
    Vector last = own.movement;
    for (std::size_t i = 0; i < 4; ++i) {
      const Vector movement{xs[i], ys[i]};
      if (movement == own.movement || movement == best.movement ||
          std::exchange(last, movement) == movement)
        continue;
      const int penalty = weight * disagreement(movement);
      if (penalty >= least) continue;
      const int difference = matcher.difference(corner_of(block), movement);
      if (difference + penalty >= least) continue;
      best = {movement, difference};
      least = difference + penalty;
    }
  });
}

// The fraction of a pixel follows from the slopes, by the method of Lucas and Kanade. Neighbours
// with about the same movement join in, which steadies it where a block has little detail.
void BlockSearch::refine(const BlockMatcher& matcher, Workers& workers, Grid<BlockMotion>& result) {
  sums_.resize(smoothed_.size());
  result.resize(smoothed_.size());
  workers.for_each_block(sums_.size(), [&](Vector block) {
    matcher.prefetch(block, smoothed_.at(block).movement);
    sums_.at(block) = matcher.sums(block * kBlock, smoothed_.at(block).movement);
  });
  workers.for_each_block(sums_.size(), [&](Vector block) {
    // The sums have four times the slope of one picture over one pixel.
    constexpr float kSlope = 4;
    const Match& own = smoothed_.at(block);
    // This draws a block with no detail to its whole movement.
    constexpr float kSteadiness = 1000;
    float xx = kSteadiness;
    float xy = 0;
    float yy = kSteadiness;
    float right = 0;
    float down = 0;
    const auto add = [&](Vector other, float weight) {
      const Vector apart = smoothed_.near(other).movement - own.movement;
      if (std::abs(apart.x) > 1 || std::abs(apart.y) > 1) return;
      const MatchSums& sums = sums_.near(other);
      xx += weight * static_cast<float>(sums.xx);
      xy += weight * static_cast<float>(sums.xy);
      yy += weight * static_cast<float>(sums.yy);
      right += weight * static_cast<float>(sums.xx * apart.x + sums.xy * apart.y - 4 * sums.xd);
      down += weight * static_cast<float>(sums.xy * apart.x + sums.yy * apart.y - 4 * sums.yd);
    };
    add(block, 1);
    for (const Vector step : std::span{kAround}.first(own.difference > 0 ? 4 : 0))
      add(block + step, 0.25F);
    const float determinant = std::max(xx * yy - xy * xy, kSteadiness * kSteadiness);
    const float x = std::clamp((yy * right - xy * down) / determinant, -1.0F, 1.0F);
    const float y = std::clamp((xx * down - xy * right) / determinant, -1.0F, 1.0F);
    const auto fine = [](float pixels) {
      // The sum is positive, so the cast rounds it down.
      return static_cast<int>(pixels * kFineSteps + (kFineSteps + 0.5F)) - kFineSteps;
    };

    const MatchSums& sums = sums_.at(block);
    const auto mean = [](std::int32_t sum) { return static_cast<float>(sum) / kMatchedPixels; };
    const float moved =
        2 * (x * mean(sums.xd) + y * mean(sums.yd)) / kSlope +
        (x * x * mean(sums.xx) + 2 * x * y * mean(sums.xy) + y * y * mean(sums.yy)) /
            (kSlope * kSlope);
    result.at(block) = {
        own.movement * kFineSteps + Vector{fine(x), fine(y)}, own.difference, mean(sums.d),
        std::max(mean(sums.dd) + std::min(moved, 0.0F) - mean(sums.d) * mean(sums.d), 0.0F),
        mean(sums.xx + sums.yy) / (kSlope * kSlope)};
  });
}

void BlockSearch::search_down_to(std::size_t last_level, Sizes from, Sizes to, Workers& workers) {
  for (std::size_t level = from.size(); level-- > last_level;) {
    const BlockMatcher matcher{from[level], to[level]};
    search(matcher, from[level].size(), level, level + 1 == from.size(), workers);
    smooth(matcher, workers);
  }
}

void BlockSearch::run(Sizes from, Sizes to, Workers& workers, Grid<BlockMotion>& result) {
  search_down_to(0, from, to, workers);
  refine({from[0], to[0]}, workers, result);
}

void BlockSearch::run_back(Sizes from, Sizes to, const Grid<BlockMotion>& forward, Workers& workers,
                           Grid<BlockMotion>& result) {
  const int level = from.size() > 2 ? 2 : 1;
  search_down_to(level, from, to, workers);
  const BlockMatcher matcher{from[0], to[0]};
  const int finer = level - (step_ == kBlock ? 0 : 1);
  result.resize(forward.size());
  workers.for_each_block(result.size(), [&](Vector block) {
    const Vector corner = block * kBlock;
    const Vector coarse =
        smoothed_.near({block.x >> finer, block.y >> finer}).movement * (1 << level);
    const auto arriving_by = [&](Vector back) -> const BlockMotion& {
      return forward.under(corner + back);
    };
    const auto back_of = [](const BlockMotion& there) {
      return Vector{} - in_pixels(there.movement);
    };
    const BlockMotion* best = &arriving_by(coarse);
    matcher.prefetch(block, back_of(*best));
    Trial trial{matcher, corner, back_of(*best)};
    for (const BlockMotion* other :
         {&forward.at(block), &arriving_by(back_of(forward.at(block)))}) {
      const Vector before = trial.best;
      if (distance(other->movement, best->movement) >= kFineSteps) trial.consider(back_of(*other));
      if (trial.best != before) best = other;
    }
    if (trial.difference > best->difference + best->difference / 2 + kPixels) {
      for (const Vector step : std::span{kAround}.first(4))
        trial.consider(back_of(forward.near(block + step)));
      trial.consider(coarse);
      trial.consider({});
      trial.descend(6);
    }
    result.at(block) = {trial.best == back_of(*best) ? best->movement : trial.best * -kFineSteps,
                        trial.difference};
  });
}

}  // namespace itu::motion
