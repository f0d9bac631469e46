// Feeds rows to the kernels of kernels/roll_off.hpp.
#include "engine/levels/knee.hpp"

#include <cmath>

#include "engine/levels/limits.hpp"

namespace itu {
namespace {

KneeParams knee_params(const LevelModel& model, const LevelBounds& limits, double knee) {
  const auto roll_off = [](LevelSpan span, double length) {
    return RollOff{static_cast<float>(span.low), static_cast<float>(span.high),
                   static_cast<float>(length)};
  };
  const LevelSpan grey = grey_limits(limits);
  // The knee is at most half the legal range, so that the lower and the upper knee do not overlap.
  knee = std::min(knee, (grey.high - grey.low) / 2.0);
  KneeParams params{roll_off(grey, knee), roll_off(limits[1], knee)};
  const LevelMap& map = model.unfiltered().map();
  for (int c = 0; c < kChannels; ++c) {
    for (int k = 0; k < 3; ++k)
      params.gains[c][k] =
          static_cast<float>(map.gains[c][k] * (k > 0 ? model.chroma_weight() : 1));
    // The offsets of a LevelMap include 0.5 for rounding.
    params.offsets[c] = static_cast<float>(map.offsets[c] - 0.5);
  }
  params.steps = {model.step(0), model.step(1), model.step(2)};
  return params;
}

}  // namespace

KneeLimiter::KneeLimiter(LegalizerContext& context, double knee)
    : context_{context},
      model_{context.model},
      params_{knee_params(model_, context.limits, knee)} {}

LevelBounds KneeLimiter::linear_range() const {
  const auto inner = [](const RollOff& curve) {
    const auto knee = static_cast<Level>(curve.knee);
    return LevelSpan{static_cast<Level>(curve.low) + knee, static_cast<Level>(curve.high) - knee};
  };
  return {inner(params_.luma), inner(params_.rgb), inner(params_.rgb), inner(params_.rgb)};
}

template <class Kernel>
LegalizerChanges KneeLimiter::for_each_strip(int y, int chroma_row,
                                             std::span<const BlockMask> marks,
                                             Kernel kernel) const {
  LegalizerChanges changes;
  for_each_run(marks, [&](BlockSpan run) {
    Lines3<Sample> lines{};
    for (int c = 0; c < model_.components(); ++c)
      lines.at(c) = &context_.cache.line(
          c, c == 0 ? y : chroma_row)[run.left() / model_.upsampling(c).factor];
    const KneeChanges found = kernel(lines, marks.subspan(run.first, run.count()));
    changes += {.luma_clipped = found.luma,
                .chroma_changed = found.chroma,
                .largest_luma = found.largest_luma,
                .largest_chroma = found.largest_chroma};
  });
  return changes;
}

LegalizerChanges KneeLimiter::limit_rgb(int y, std::span<const BlockMask> marks) const {
  const LegalizerChanges changes = for_each_strip(y, y, marks, [&](const auto& lines, auto run) {
    return model_.kernels().knee_on_rgb(lines, run, params_);
  });
  for (int c = 0; c < 3 && changes.chroma_changed > 0; ++c) context_.cache.mark_changed(c, y);
  return changes;
}

LegalizerChanges KneeLimiter::limit_chroma(int row, const PixelMask& marks) const {
  const std::span<const int> rows = model_.rows_using(row);
  const auto own =
      std::ranges::find_if(rows, [&](int y) { return model_.rows_of(y).nearest() == row; });
  if (own == rows.end()) return {};
  const LegalizerChanges changes =
      for_each_strip(*own, row, marks.row(*own), [&](const auto& lines, auto run) {
        return model_.kernels().knee_on_chroma(lines, run, model_.upsampling(1).factor, params_);
      });
  for (int c = 1; c < 3 && changes.chroma_changed > 0; ++c) context_.cache.mark_changed(c, row);
  return changes;
}

LegalizerChanges KneeLimiter::limit_luma(int y, std::span<const BlockMask> marks) const {
  const LegalizerChanges changes = for_each_strip(y, 0, marks, [&](const auto& lines, auto run) {
    return model_.kernels().knee_on_luma(lines, run, params_);
  });
  if (changes.luma_clipped > 0) context_.cache.mark_changed(0, y);
  return changes;
}

// The steps double. Mid-grey is legal if any colour of the format is.
void KneeLimiter::move_toward_grey(int x, int y) const {
  const double middle = (params_.luma.low + params_.luma.high) / 2.0;
  Vector3<Weighted> now{};
  for (double share = std::ldexp(1, -model_.depth()); share <= 1; share *= 2) {
    for (int c = 0; c < 3; ++c) {
      const double grey = (middle - params_.offsets.at(c + 1)) / params_.gains.at(c + 1)[c];
      const double wanted = std::lerp(context_.cache.line(c, y)[x], grey, share);
      now[c] = static_cast<Weighted>(std::lrint(wanted / model_.step(c))) * model_.step(c);
    }
    if (model_.unfiltered().contains(context_.limits, now)) break;
  }
  for (int c = 0; c < 3; ++c) {
    context_.cache.line(c, y)[x] = static_cast<Sample>(now[c]);
    context_.cache.mark_changed(c, y);
  }
}

}  // namespace itu
