// legalize_pixel() chooses among the rules that residual_legalizer.hpp lists.
#include "engine/levels/residual_legalizer.hpp"

#include <cmath>

namespace itu {

ResidualLegalizer::Taps ResidualLegalizer::taps_of(Position pixel) const {
  Taps taps;
  for (const auto& [row, down] : model_.rows_of(pixel.y).all()) {
    for (const auto& [column, across] : model_.columns_of(pixel.x).all()) {
      taps.positions[taps.count] = {column, row};
      taps.weights[taps.count++] = down * across;
    }
  }
  return taps;
}

Vector3<Weighted> ResidualLegalizer::values_of(Position pixel, const Taps& taps) const {
  Vector3<Weighted> values{context_.cache.line(0, pixel.y)[pixel.x], 0, 0};
  for (int t = 0; t < taps.count; ++t) {
    const auto [x, y] = taps.positions[t];
    for (int c = 1; c < 3; ++c) values[c] += taps.weights[t] * context_.cache.line(c, y)[x];
  }
  return values;
}

bool ResidualLegalizer::is_legal(Position pixel, const Taps& taps) const {
  return model_.unfiltered().contains(context_.limits, values_of(pixel, taps));
}

bool ResidualLegalizer::may_change(Position sample) const {
  if (const auto found = overrides_.find(sample.key()); found != overrides_.end()) {
    return found->second == Override::forced;
  }
  // Returns the first and last pixel within kLocality of the sample's site, along one axis.
  const auto around = [](int index, Axis axis) {
    const int first = index * axis.factor;
    if (axis.siting == Siting::cosited) return std::pair{first - kLocality, first + kLocality};
    return std::pair{first + axis.factor / 2 - kLocality, first + axis.factor / 2 - 1 + kLocality};
  };
  const Grid grid = model_.encoding().grid(1);
  const auto [left, right] = around(sample.x, grid.horizontal);
  const auto [top, bottom] = around(sample.y, grid.vertical);
  return context_.illegal.any(left, right, top, bottom);
}

bool ResidualLegalizer::luma_may_move(Position pixel) const {
  const auto [x, y] = pixel;
  return context_.illegal.any(x - kLocality, x + kLocality, y - kLocality, y + kLocality) ||
         forced_pixels_.contains(pixel.key());
}

// Returns the luma nearest to the present one that makes the pixel legal, if there is any.
std::optional<Sample> ResidualLegalizer::legal_luma(Position pixel, const Taps& taps) const {
  Vector3<Weighted> values = values_of(pixel, taps);
  const LevelCalculator& calculator = model_.unfiltered();
  const auto any_above = [&] {
    for (int c = 0; c < kChannels; ++c) {
      if (calculator.level(c, values) > context_.limits[c].high) return true;
    }
    return false;
  };
  const bool goes_down = any_above();
  const int step = goes_down ? -model_.step(0) : model_.step(0);
  const Weighted own = values[0];
  // A binary search finds the first code at which no level is past the limit on that side. Going
  // further could only take a level past the opposite limit.
  int too_few_steps = 0;
  int enough_steps = ((goes_down ? context_.lowest_luma : context_.highest_luma) - own) / step;
  while (enough_steps - too_few_steps > 1) {
    const int middle = (too_few_steps + enough_steps) / 2;
    values[0] = own + middle * step;
    const bool enough =
        goes_down ? !any_above() : any_above() || calculator.contains(context_.limits, values);
    (enough ? enough_steps : too_few_steps) = middle;
  }
  values[0] = own + enough_steps * step;
  if (!calculator.contains(context_.limits, values)) return std::nullopt;
  return static_cast<Sample>(values[0]);
}

int ResidualLegalizer::saturation(Position sample, bool original) const {
  const auto size = [&](int c) {
    return std::abs(
        (original ? context_.saved(c, sample.y) : context_.cache.row(c, sample.y))[sample.x]);
  };
  return std::max(size(1), size(2)) / model_.step(1);
}

void ResidualLegalizer::set_saturation(Position sample, int codes) {
  context_.save_chroma(sample.y);
  context_.desaturated.set(sample.x * model_.upsampling(1).factor, sample.y);
  const double scale = static_cast<double>(codes) / saturation(sample, true) / model_.step(1);
  for (int c = 1; c < 3; ++c) {
    const double wanted = context_.saved(c, sample.y)[sample.x] * scale;
    context_.cache.line(c, sample.y)[sample.x] =
        static_cast<Sample>(static_cast<int>(wanted + std::copysign(0.5, wanted)) * model_.step(1));
    context_.cache.mark_changed(c, sample.y);
  }
  for (const int y : model_.rows_using(sample.y)) {
    for (const int x : model_.columns_using(sample.x)) {
      if (pending_->has(x, y)) continue;
      pending_->set(x, y);
      queue_.push_back({x, y});
    }
  }
}

// Reduces chroma for one illegal channel. Returns false if no sample can be reduced any further.
bool ResidualLegalizer::desaturate(Position pixel, const Taps& taps) {
  const DesaturationParams& params = context_.params;
  const Vector3<Weighted> values = values_of(pixel, taps);
  const float level = static_cast<float>(values[0]) * params.luma_gain + params.luma_offset;
  std::array<float, 4> weights{};
  std::array<bool, 4> fixed{true, true, true, true};
  for (int t = 0; t < taps.count; ++t) {
    weights[t] = static_cast<float>(taps.weights[t]) / static_cast<float>(model_.chroma_weight());
    fixed[t] = !may_change(taps.positions[t]);
  }
  for (int c = 1; c < kChannels; ++c) {
    const Level own = model_.unfiltered().level(c, values);
    if (context_.limits[c].contains(own)) continue;
    const bool above = own > context_.limits[c].high;
    const auto [by_cb, by_cr] = params.differences[c - 1];
    std::array<float, 4> differences{};
    for (int t = 0; t < taps.count; ++t) {
      const auto [x, y] = taps.positions[t];
      differences[t] =
          (above ? 1.0F : -1.0F) * (by_cb * static_cast<float>(context_.cache.line(1, y)[x]) +
                                    by_cr * static_cast<float>(context_.cache.line(2, y)[x]));
    }
    // First try only the samples that are past the limit themselves. If those are all fixed, try
    // every sample that pushes the level outward.
    const float headroom =
        std::max((above ? params.ceiling - level : level - params.floor) - params.error, 0.0F);
    for (const float aim : {headroom, 0.0F}) {
      const std::array<float, 4> scales = chroma_scales(differences, weights, headroom, fixed, aim);
      bool reduced_any = false;
      for (int t = 0; t < taps.count; ++t) {
        if (fixed[t] || differences[t] <= aim) continue;
        const int now = saturation(taps.positions[t]);
        set_saturation(taps.positions[t],
                       std::min(static_cast<int>(static_cast<float>(now) * scales[t]), now - 1));
        reduced_any = true;
      }
      if (reduced_any) return true;
    }
  }
  return false;
}

// The pixel was originally legal, so it is legal at the latest when its samples are fully restored.
void ResidualLegalizer::restore(Position pixel, const Taps& taps) {
  constexpr int kSteps = 16;
  for (int steps_left = kSteps; steps_left > 0 && !is_legal(pixel, taps); --steps_left) {
    for (const Position sample : std::span{taps.positions}.first(taps.count)) {
      overrides_[sample.key()] = Override::locked;
      const int now = saturation(sample);
      const int was = saturation(sample, true);
      if (was > 0) set_saturation(sample, now + ceil_div(was - now, steps_left));
    }
  }
}

void ResidualLegalizer::force(Position pixel, const Taps& taps) {
  for (const Position sample : std::span{taps.positions}.first(taps.count)) {
    overrides_[sample.key()] = Override::forced;
    for (const int y : model_.rows_using(sample.y)) {
      for (const int x : model_.columns_using(sample.x))
        forced_pixels_.insert(Position{x, y}.key());
    }
  }
  while (!is_legal(pixel, taps) && desaturate(pixel, taps)) {
  }
}

void ResidualLegalizer::legalize_pixel(Position pixel) {
  context_.cache.load_around(pixel.y, context_.row_margin());
  const Taps taps = taps_of(pixel);
  while (!is_legal(pixel, taps)) {
    if (desaturate(pixel, taps)) continue;
    if (!luma_may_move(pixel)) {
      restore(pixel, taps);
    } else if (legal_luma(pixel, taps)) {
      luma_queue_.push_back(pixel);
    } else {
      force(pixel, taps);
    }
    return;
  }
}

LegalizerChanges ResidualLegalizer::run(PixelMask& pending, RowSpan rows) {
  pending_ = &pending;
  luma_queue_.clear();
  overrides_.clear();
  forced_pixels_.clear();
  for (int y = rows.first; y < rows.end; ++y) {
    for_each_mark(pending.row(y), [&](int x) { queue_.push_back({x, y}); });
    // Correcting a pixel can add others to the queue, so iterators would not stay valid.
    std::size_t next = 0;
    while (next < queue_.size()) {
      const Position pixel = queue_[next++];
      legalize_pixel(pixel);
      pending.clear(pixel.x, pixel.y);
    }
    queue_.clear();
  }

  // Luma moves last, because later changes of chroma may have made a pixel legal.
  LegalizerChanges changes;
  for (const Position pixel : luma_queue_) {
    const Taps taps = taps_of(pixel);
    if (is_legal(pixel, taps)) continue;
    Sample& luma = context_.cache.line(0, pixel.y)[pixel.x];
    const Sample moved = legal_luma(pixel, taps).value_or(luma);
    changes += {.luma_moved = 1, .largest_luma = std::abs(moved - luma) / model_.step(0)};
    luma = moved;
    context_.cache.mark_changed(0, pixel.y);
  }
  return changes;
}

}  // namespace itu
