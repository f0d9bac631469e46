#include "engine/levels/knee.hpp"

#include <cmath>

#include "engine/levels/limits.hpp"

namespace itu {
namespace {

Sample nearest_sample(double value, int step) {
  return static_cast<Sample>(
      std::clamp<long>(std::lrint(value / step) * step, -32768, 32768 - step));
}

// No more than half the span, so that its two knees do not meet.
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

Pixelwise::Pixelwise(Workpiece& piece, double knee)
    : piece_{piece},
      gauge_{piece.gauge},
      map_{gauge_.unfiltered().map()},
      luma_{roll_off(grey_limits(piece.limits), knee)},
      rgb_{piece.limits[1], luma_.knee} {}

LevelBounds Pixelwise::untouched() const {
  const auto inner = [](const RollOff& curve) {
    const auto knee = static_cast<Level>(curve.knee);
    return LevelSpan{curve.limits.low + knee, curve.limits.high - knee};
  };
  return {inner(luma_), inner(rgb_), inner(rgb_), inner(rgb_)};
}

double Pixelwise::saturation(double luma, double new_luma,
                             const Vector3<double>& departures) const {
  const auto [least, most] = std::ranges::minmax(departures);
  double kept = 1;
  for (const double departure : {least, most}) {
    if (departure == 0) continue;
    // The knee of luma itself may already have brought the channel in.
    const double from = rgb_.knee > 0 ? luma : new_luma;
    kept = std::min(kept, (rgb_(from + departure) - new_luma) / departure);
  }
  return std::max(kept, 0.0);
}

LegalizerChanges Pixelwise::fit_rgb(int y, std::span<const BlockMarks> marks) const {
  LegalizerChanges changes;
  for_each_mark(marks, [&](int x) {
    Vector3<Weighted> was{};
    Vector3<double> levels{};
    double luma = map_.offsets[0] - 0.5;
    for (int c = 0; c < 3; ++c) {
      was[c] = piece_.cache.line(c, y)[x];
      levels[c] = was[c] * map_.gains[c + 1][c] + map_.offsets[c + 1] - 0.5;
      luma += was[c] * map_.gains[0][c];
    }
    const Vector3<double> departures{levels[0] - luma, levels[1] - luma, levels[2] - luma};
    const double new_luma = luma_(luma);
    const double kept = saturation(luma, new_luma, departures);
    const double middle = (luma_.limits.low + luma_.limits.high) / 2.0;
    // Rounding can leave a level just outside. Mid-grey is as legal as the format allows.
    Vector3<Weighted> now{};
    for (double retreat = 0; retreat <= 1;
         retreat = std::max(2 * retreat, std::ldexp(1, -gauge_.depth()))) {
      for (int c = 0; c < 3; ++c) {
        const double level = std::lerp(new_luma + kept * departures[c], middle, retreat);
        now[c] = nearest_sample((level + 0.5 - map_.offsets[c + 1]) / map_.gains[c + 1][c],
                                gauge_.step(c));
      }
      if (gauge_.unfiltered().holds(piece_.limits, now)) break;
    }
    if (now == was) return;
    const auto luma_change = static_cast<int>(std::lround(std::abs(new_luma - luma)));
    changes += {0, luma_change > 0 ? 1 : 0, 0, 1, luma_change, 0};
    for (int c = 0; c < 3; ++c) {
      changes.largest_chroma =
          std::max(changes.largest_chroma, std::abs(now[c] - was[c]) / gauge_.step(c));
      piece_.cache.line(c, y)[x] = static_cast<Sample>(now[c]);
      piece_.cache.changed(c, y);
    }
  });
  return changes;
}

// Each sample goes by the luma of the first pixel that it stands for.
LegalizerChanges Pixelwise::soften_chroma(int row, const Marks& marks) const {
  const std::span<const int> rows = gauge_.rows_using(row);
  const auto own =
      std::ranges::find_if(rows, [&](int y) { return gauge_.rows_of(y).nearest() == row; });
  if (own == rows.end()) return {};
  const int factor = gauge_.spread(1).factor;
  const int step = gauge_.step(1);
  LegalizerChanges changes;
  for_each_mark(marks.row(*own), [&](int x) {
    if (x % factor != 0) return;
    Sample& cb = piece_.cache.line(1, row)[x / factor];
    Sample& cr = piece_.cache.line(2, row)[x / factor];
    Vector3<double> departures{};
    std::ranges::transform(piece_.relief.departures, departures.begin(),
                           [&](const auto& by) { return double{by[0]} * cb + double{by[1]} * cr; });
    const double luma = piece_.cache.line(0, *own)[x] * map_.gains[0][0] + map_.offsets[0] - 0.5;
    const double kept = saturation(luma, luma_(luma), departures);
    const std::array now{nearest_sample(cb * kept, step), nearest_sample(cr * kept, step)};
    const int change = std::max(std::abs(now[0] - cb), std::abs(now[1] - cr)) / step;
    changes += {0, 0, 0, change > 0 ? 1 : 0, 0, change};
    cb = now[0];
    cr = now[1];
  });
  for (int c = 1; c < 3 && changes.chroma_changed > 0; ++c) piece_.cache.changed(c, row);
  return changes;
}

LegalizerChanges Pixelwise::soften_luma(int y, std::span<const BlockMarks> marks) const {
  LegalizerChanges changes;
  const double gain = map_.gains[0][0];
  for_each_mark(marks, [&](int x) {
    Sample& luma = piece_.cache.line(0, y)[x];
    const double level = luma * gain + map_.offsets[0] - 0.5;
    const Sample now = nearest_sample(luma + (luma_(level) - level) / gain, gauge_.step(0));
    changes += {0, now != luma ? 1 : 0, 0, 0, std::abs(now - luma) / gauge_.step(0), 0};
    luma = now;
  });
  if (changes.luma_clipped > 0) piece_.cache.changed(0, y);
  return changes;
}

}  // namespace itu
