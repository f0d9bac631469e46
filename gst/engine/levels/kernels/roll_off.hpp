// The kernels of the legalizer's knee, as loops that compilers turn into vector code.
#pragma once

#include <cmath>

#include "engine/dsp/independent_loop.hpp"
#include "engine/levels/kernels/strip.hpp"

namespace itu::level_lines {

class KneeCurve {
 public:
  [[gnu::always_inline]] explicit KneeCurve(RollOff shape)
      : shape_{shape}, curvature_{shape.knee > 0 ? 1 / (4 * shape.knee) : 0} {}

  [[gnu::always_inline]] float operator()(float level) const {
    return level - loss(level - shape_.high) + loss(shape_.low - level);
  }

 private:
  [[nodiscard, gnu::always_inline]] float loss(float past) const {
    const float in_knee = std::min(std::max(past + shape_.knee, 0.0F), 2 * shape_.knee);
    return in_knee * in_knee * curvature_ + std::max(past - shape_.knee, 0.0F);
  }

  RollOff shape_;
  float curvature_;
};

class Knee {
 public:
  [[gnu::always_inline]] explicit Knee(const KneeParams& params)
      : on_luma{params.luma}, on_rgb_{params.rgb}, of_old_luma_{params.rgb.knee > 0 ? 1.0F : 0} {}

  // Returns the factor, from 0 to 1, by which a pixel's R' - Y', G' - Y' and B' - Y' are scaled.
  [[nodiscard, gnu::always_inline]] float saturation(float luma, float new_luma, float red,
                                                     float green, float blue) const {
    // With a knee, the curve takes the original level, so that a channel is not compressed twice.
    const float from = new_luma + of_old_luma_ * (luma - new_luma);
    const auto kept = [&](float difference) {
      return (on_rgb_(from + difference) - new_luma) / difference;
    };
    const float least = std::min(std::min(red, green), std::min(blue, -1e-6F));
    const float most = std::max(std::max(red, green), std::max(blue, 1e-6F));
    return std::max(std::min(std::min(kept(least), kept(most)), 1.0F), 0.0F);
  }

  KneeCurve on_luma;

 private:
  KneeCurve on_rgb_;
  float of_old_luma_;
};

// Moves a sample to the code nearest to `wanted`, if all bits of `is_marked` are set. Returns the
// size of the change, in the units of a Sample.
[[gnu::always_inline]] inline int move_sample(Sample& sample, float wanted, int step,
                                              int is_marked) {
  const int nearest = std::min(std::max(nearest_multiple(wanted, step), -32768), 32768 - step);
  const int change = (nearest - sample) & is_marked;
  sample = static_cast<Sample>(sample + change);
  return std::abs(change);
}

[[gnu::always_inline]] inline KneeChanges knee_on_rgb(const Lines3<Sample>& lines,
                                                      std::span<const BlockMask> marks,
                                                      const KneeParams& given) {
  const KneeParams params = given;
  const Knee knee{params};
  Strip<int> is_marked;
  spread_marks<1>(is_marked.data(), marks, -1, 0);
  const auto [red, green, blue] = lines;
  const Vector3<float> gains{params.gains[1][0], params.gains[2][1], params.gains[3][2]};
  const Vector3<float> inverse_gains{1 / gains[0], 1 / gains[1], 1 / gains[2]};
  KneeChanges changes;
  Vector3<int> largest{};
  const std::size_t pixels = marks.size() * kBlockPixels;
  ITU_INDEPENDENT_LOOP
  for (std::size_t x = 0; x < pixels; ++x) {
    const Vector3<float> was{static_cast<float>(red[x]), static_cast<float>(green[x]),
                             static_cast<float>(blue[x])};
    const float luma = params.offsets[0] + was[0] * params.gains[0][0] +
                       was[1] * params.gains[0][1] + was[2] * params.gains[0][2];
    const auto difference = [&](int c) { return was[c] * gains[c] + params.offsets[c + 1] - luma; };
    const float new_luma = knee.on_luma(luma);
    const float kept = knee.saturation(luma, new_luma, difference(0), difference(1), difference(2));
    const auto move = [&](int c, Sample& sample) {
      const float level = new_luma + kept * difference(c);
      const int change = move_sample(sample, (level - params.offsets[c + 1]) * inverse_gains[c],
                                     params.steps[c], is_marked[x]);
      largest[c] = std::max(largest[c], change);
      return change;
    };
    const int has_changed = std::min(move(0, red[x]) | move(1, green[x]) | move(2, blue[x]), 1);
    const int luma_change =
        (static_cast<int>(2 * std::abs(new_luma - luma) + 1) >> 1) & -has_changed;
    changes.chroma += has_changed;
    changes.luma += std::min(luma_change, 1);
    changes.largest_luma = std::max(changes.largest_luma, luma_change);
  }
  changes.largest_chroma = std::max(
      {largest[0] / params.steps[0], largest[1] / params.steps[1], largest[2] / params.steps[2]});
  return changes;
}

[[gnu::always_inline]] inline KneeChanges knee_on_luma(const Lines3<Sample>& lines,
                                                       std::span<const BlockMask> marks,
                                                       const KneeParams& params) {
  const KneeCurve curve{params.luma};
  Strip<int> is_marked;
  spread_marks<1>(is_marked.data(), marks, -1, 0);
  Sample* luma = lines[0];
  const float gain = params.gains[0][0];
  const float offset = params.offsets[0];
  const float inverse_gain = 1 / gain;
  const int step = params.steps[0];
  int count = 0;
  int largest = 0;
  for (std::size_t x = 0; x < marks.size() * kBlockPixels; ++x) {
    const auto was = static_cast<float>(luma[x]);
    const float level = was * gain + offset;
    const int change =
        move_sample(luma[x], was + (curve(level) - level) * inverse_gain, step, is_marked[x]);
    count += std::min(change, 1);
    largest = std::max(largest, change);
  }
  return {.luma = count, .largest_luma = largest / step};
}

template <int Factor>
[[gnu::always_inline]] inline KneeChanges knee_on_chroma_by(const Lines3<Sample>& lines,
                                                            std::span<const BlockMask> marks,
                                                            KneeParams params) {
  const Knee knee{params};
  Strip<int> is_marked;
  spread_marks<Factor>(is_marked.data(), marks, -1, 0);
  const auto [luma, cb, cr] = lines;
  const int step = params.steps[1];
  int count = 0;
  int largest = 0;
  const std::size_t samples = marks.size() * (kBlockPixels / Factor);
  ITU_INDEPENDENT_LOOP
  for (std::size_t i = 0; i < samples; ++i) {
    const auto blue = static_cast<float>(cb[i]);
    const auto red = static_cast<float>(cr[i]);
    const auto difference = [&](int c) {
      return params.gains[c][1] * blue + params.gains[c][2] * red;
    };
    const float level =
        static_cast<float>(luma[Factor * i]) * params.gains[0][0] + params.offsets[0];
    const float kept =
        knee.saturation(level, knee.on_luma(level), difference(1), difference(2), difference(3));
    const int change = std::max(move_sample(cb[i], blue * kept, step, is_marked[i]),
                                move_sample(cr[i], red * kept, step, is_marked[i]));
    count += std::min(change, 1);
    largest = std::max(largest, change);
  }
  return {.chroma = count, .largest_chroma = largest / step};
}

[[gnu::always_inline]] inline KneeChanges knee_on_chroma(const Lines3<Sample>& lines,
                                                         std::span<const BlockMask> marks,
                                                         int factor, const KneeParams& params) {
  if (factor == 1) return knee_on_chroma_by<1>(lines, marks, params);
  if (factor == 2) return knee_on_chroma_by<2>(lines, marks, params);
  return knee_on_chroma_by<4>(lines, marks, params);
}

}  // namespace itu::level_lines
