// The offsets of a LevelMap include 0.5 for rounding. This file subtracts that, because the curve
// works on unrounded levels.
#include "engine/levels/knee.hpp"

#include <cmath>

#include "engine/levels/limits.hpp"

namespace itu {
namespace {

Sample nearest_sample(double value, int step) {
  return static_cast<Sample>(
      std::clamp<long>(std::lrint(value / step) * step, -32768, 32768 - step));
}

// The knee is at most half the legal range, so that the lower and the upper knee do not overlap.
RollOff roll_off(LevelSpan limits, double knee) {
  return {limits, std::min(knee, (limits.high - limits.low) / 2.0)};
}

}  // namespace

double RollOff::operator()(double level) const {
  const auto loss = [this](double past) {
    if (past <= -knee) return 0.0;
    return past >= knee ? past : (past + knee) * (past + knee) / (4 * knee);
  };
  return level - loss(level - limits.high) + loss(limits.low - level);
}

KneeLimiter::KneeLimiter(LegalizerContext& context, double knee)
    : context_{context},
      model_{context.model},
      map_{model_.unfiltered().map()},
      luma_{roll_off(grey_limits(context.limits), knee)},
      rgb_{context.limits[1], luma_.knee} {}

LevelBounds KneeLimiter::linear_range() const {
  const auto inner = [](const RollOff& curve) {
    const auto knee = static_cast<Level>(curve.knee);
    return LevelSpan{curve.limits.low + knee, curve.limits.high - knee};
  };
  return {inner(luma_), inner(rgb_), inner(rgb_), inner(rgb_)};
}

double KneeLimiter::saturation(double luma, double new_luma,
                               const Vector3<double>& differences) const {
  const auto [least, most] = std::ranges::minmax(differences);
  double kept = 1;
  for (const double difference : {least, most}) {
    if (difference == 0) continue;
    // With a knee, the curve takes the original level, so that a channel is not compressed twice.
    const double from = rgb_.knee > 0 ? luma : new_luma;
    kept = std::min(kept, (rgb_(from + difference) - new_luma) / difference);
  }
  return std::max(kept, 0.0);
}

LegalizerChanges KneeLimiter::limit_rgb(int y, std::span<const BlockMask> marks) const {
  LegalizerChanges changes;
  for_each_mark(marks, [&](int x) {
    Vector3<Weighted> was{};
    Vector3<double> levels{};
    double luma = map_.offsets[0] - 0.5;
    for (int c = 0; c < 3; ++c) {
      was[c] = context_.cache.line(c, y)[x];
      levels[c] = was[c] * map_.gains[c + 1][c] + map_.offsets[c + 1] - 0.5;
      luma += was[c] * map_.gains[0][c];
    }
    const Vector3<double> differences{levels[0] - luma, levels[1] - luma, levels[2] - luma};
    const double new_luma = luma_(luma);
    const double kept = saturation(luma, new_luma, differences);
    const double middle = (luma_.limits.low + luma_.limits.high) / 2.0;
    // Rounding can leave a level just outside. If it does, the pixel moves toward mid-grey in
    // doubling steps. Mid-grey is legal if any colour of the format is.
    Vector3<Weighted> now{};
    for (double toward_grey = 0; toward_grey <= 1;
         toward_grey = std::max(2 * toward_grey, std::ldexp(1, -model_.depth()))) {
      for (int c = 0; c < 3; ++c) {
        const double level = std::lerp(new_luma + kept * differences[c], middle, toward_grey);
        now[c] = nearest_sample((level + 0.5 - map_.offsets[c + 1]) / map_.gains[c + 1][c],
                                model_.step(c));
      }
      if (model_.unfiltered().contains(context_.limits, now)) break;
    }
    if (now == was) return;
    const auto luma_change = static_cast<int>(std::lround(std::abs(new_luma - luma)));
    changes += {.luma_clipped = luma_change > 0, .chroma_changed = 1, .largest_luma = luma_change};
    for (int c = 0; c < 3; ++c) {
      changes.largest_chroma =
          std::max(changes.largest_chroma, std::abs(now[c] - was[c]) / model_.step(c));
      context_.cache.line(c, y)[x] = static_cast<Sample>(now[c]);
      context_.cache.mark_changed(c, y);
    }
  });
  return changes;
}

// Each chroma sample is judged with the luma of the first pixel that it covers.
LegalizerChanges KneeLimiter::limit_chroma(int row, const PixelMask& marks) const {
  const std::span<const int> rows = model_.rows_using(row);
  const auto own =
      std::ranges::find_if(rows, [&](int y) { return model_.rows_of(y).nearest() == row; });
  if (own == rows.end()) return {};
  const int factor = model_.upsampling(1).factor;
  const int step = model_.step(1);
  LegalizerChanges changes;
  for_each_mark(marks.row(*own), [&](int x) {
    if (x % factor != 0) return;
    Sample& cb = context_.cache.line(1, row)[x / factor];
    Sample& cr = context_.cache.line(2, row)[x / factor];
    Vector3<double> differences{};
    std::ranges::transform(context_.params.differences, differences.begin(),
                           [&](const auto& by) { return double{by[0]} * cb + double{by[1]} * cr; });
    const double luma = context_.cache.line(0, *own)[x] * map_.gains[0][0] + map_.offsets[0] - 0.5;
    const double kept = saturation(luma, luma_(luma), differences);
    const std::array now{nearest_sample(cb * kept, step), nearest_sample(cr * kept, step)};
    const int change = std::max(std::abs(now[0] - cb), std::abs(now[1] - cr)) / step;
    changes += {.chroma_changed = change > 0, .largest_chroma = change};
    cb = now[0];
    cr = now[1];
  });
  for (int c = 1; c < 3 && changes.chroma_changed > 0; ++c) context_.cache.mark_changed(c, row);
  return changes;
}

LegalizerChanges KneeLimiter::limit_luma(int y, std::span<const BlockMask> marks) const {
  LegalizerChanges changes;
  const double gain = map_.gains[0][0];
  for_each_mark(marks, [&](int x) {
    Sample& luma = context_.cache.line(0, y)[x];
    const double level = luma * gain + map_.offsets[0] - 0.5;
    const Sample now = nearest_sample(luma + (luma_(level) - level) / gain, model_.step(0));
    changes += {.luma_clipped = now != luma, .largest_luma = std::abs(now - luma) / model_.step(0)};
    luma = now;
  });
  if (changes.luma_clipped > 0) context_.cache.mark_changed(0, y);
  return changes;
}

}  // namespace itu
