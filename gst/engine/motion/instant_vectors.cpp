#include "engine/motion/instant_vectors.hpp"

namespace itu::motion {
namespace {

class PassageChoice {
 public:
  PassageChoice(const PairMotion& motion, const BlockMatcher& matcher, Phase phase, Vector corner)
      : motion_{motion}, matcher_{matcher}, phase_{phase}, corner_{corner} {}

  void consider(Vector movement) {
    const auto is_same = [&](Vector other) {
      return distance(other, movement) < kFineSteps * 3 / 4;
    };
    if (std::ranges::any_of(std::span{tried_}.first(count_), is_same)) return;
    tried_[count_++] = movement;

    const Vector start = corner_ - in_pixels(phase_.of(movement));
    const BlockMotion& leaving = motion_.forward.under(start);
    const BlockMotion& arriving = motion_.backward.under(start + in_pixels(movement));
    const int difference = matcher_.difference(start, in_pixels(movement));
    // Two flat or repeating areas can match by chance, so the searches at both ends should agree.
    const int leaving_apart = distance(movement, leaving.movement);
    const int arriving_apart = distance(movement, arriving.movement);
    constexpr int kFarApart = 8 * kFineSteps;
    const int apart = std::min(leaving_apart, kFarApart) + std::min(arriving_apart, kFarApart);
    const int cost = difference + apart * (5 * 1024 + difference) / 1024;
    if (cost >= cost_) return;
    cost_ = cost;

    // The vectors at both ends steady the fraction of a pixel, unless the match is perfect.
    Vector sum = movement;
    int agreeing = 1;
    for (const BlockMotion* end : {&leaving, &arriving}) {
      if (distance(end->movement, movement) > 2 * kFineSteps || difference == 0) continue;
      sum = sum + end->movement * 2;
      agreeing += 2;
    }
    // These are mean errors in 8-bit codes.
    constexpr float kTrustedError = 4;
    constexpr float kUselessError = 34;
    const float error = static_cast<float>(std::min(
                            difference, std::max(leaving.difference, arriving.difference))) /
                        kPixels;
    const bool is_confirmed = agreeing == 5;
    best = {{floor_div(2 * sum.x + agreeing, 2 * agreeing),
             floor_div(2 * sum.y + agreeing, 2 * agreeing)},
            leaving.residual > leaving.detail / 4,
            is_confirmed ? 0
                         : std::clamp((error - kTrustedError) / (kUselessError - kTrustedError),
                                      0.0F, 1.0F)};
  }

  Passage best;

 private:
  const PairMotion& motion_;
  const BlockMatcher& matcher_;
  Phase phase_;
  Vector corner_;
  std::array<Vector, 16> tried_;
  std::size_t count_ = 0;
  int cost_ = INT32_MAX;
};

}  // namespace

void choose_passages(const PairMotion& motion, const BlockMatcher& matcher, Phase phase,
                     Workers& workers, Grid<Passage>& passages) {
  // First each block notes the fastest movement that crosses it, which may start far away.
  const Size blocks = motion.forward.size();
  passages.resize(blocks);
  std::ranges::fill(passages.values(), Passage{});
  for (Vector block; block.y < blocks.height; ++block.y) {
    for (block.x = 0; block.x < blocks.width; ++block.x) {
      const Vector movement = motion.forward.at(block).movement;
      const Vector middle =
          block * kBlock + in_pixels(phase.of(movement)) + Vector{kBlock / 2, kBlock / 2};
      Vector& crossing = passages
                             .at({std::clamp(middle.x / kBlock, 0, blocks.width - 1),
                                  std::clamp(middle.y / kBlock, 0, blocks.height - 1)})
                             .movement;
      if (distance(movement) > distance(crossing)) crossing = movement;
    }
  }
  workers.for_each_block(blocks, [&](Vector block) {
    const Vector corner = block * kBlock;
    PassageChoice choice{motion, matcher, phase, corner};
    const Vector ahead = motion.forward.at(block).movement;
    const Vector behind = motion.backward.at(block).movement;
    matcher.prefetch(block, in_pixels(ahead));
    choice.consider(motion.forward.under(corner - in_pixels(phase.of(ahead))).movement);
    choice.consider(motion.backward.under(corner + in_pixels(behind - phase.of(behind))).movement);
    choice.consider(passages.at(block).movement);
    for (const Vector step : {Vector{}, Vector{-1, 0}, Vector{1, 0}, Vector{0, -1}, Vector{0, 1}}) {
      choice.consider(motion.forward.near(block + step).movement);
      choice.consider(motion.backward.near(block + step).movement);
    }
    choice.best.movement = choice.best.movement * (1 << motion.level);
    passages.at(block) = choice.best;
  });
}

}  // namespace itu::motion
