#include "engine/levels/residual_legalizer.hpp"

#include <cmath>

namespace itu {

Mender::Taps Mender::taps_of(Place pixel) const {
  Taps taps;
  for (const auto& [row, down] : gauge_.rows_of(pixel.y).all()) {
    for (const auto& [column, across] : gauge_.columns_of(pixel.x).all()) {
      taps.places[taps.count] = {column, row};
      taps.weights[taps.count++] = down * across;
    }
  }
  return taps;
}

Vector3<Weighted> Mender::values_of(Place pixel, const Taps& taps) const {
  Vector3<Weighted> values{piece_.cache.line(0, pixel.y)[pixel.x], 0, 0};
  for (int t = 0; t < taps.count; ++t) {
    const auto [x, y] = taps.places[t];
    for (int c = 1; c < 3; ++c) values[c] += taps.weights[t] * piece_.cache.line(c, y)[x];
  }
  return values;
}

bool Mender::is_legal(Place pixel, const Taps& taps) const {
  return gauge_.unfiltered().holds(piece_.limits, values_of(pixel, taps));
}

bool Mender::may_change(Place sample) const {
  if (const auto hold = holds_.find(sample.key()); hold != holds_.end()) {
    return hold->second == Hold::forced;
  }
  // The pixels within reach of where the sample lies.
  const auto around = [](int index, Axis axis) {
    const int first = index * axis.factor;
    if (axis.siting == Siting::cosited) return std::pair{first - kLocality, first + kLocality};
    return std::pair{first + axis.factor / 2 - kLocality, first + axis.factor / 2 - 1 + kLocality};
  };
  const Grid grid = gauge_.encoding().grid(1);
  const auto [left, right] = around(sample.x, grid.horizontal);
  const auto [top, bottom] = around(sample.y, grid.vertical);
  return piece_.illegal.any(left, right, top, bottom);
}

bool Mender::luma_may_move(Place pixel) const {
  const auto [x, y] = pixel;
  return piece_.illegal.any(x - kLocality, x + kLocality, y - kLocality, y + kLocality) ||
         freed_.contains(pixel.key());
}

// The nearest to the pixel's own.
std::optional<Sample> Mender::legal_luma(Place pixel, const Taps& taps) const {
  Vector3<Weighted> values = values_of(pixel, taps);
  const Scale& scale = gauge_.unfiltered();
  const auto any_above = [&] {
    for (int c = 0; c < kChannels; ++c) {
      if (scale.level(c, values) > piece_.limits[c].high) return true;
    }
    return false;
  };
  const bool goes_down = any_above();
  const int step = goes_down ? -gauge_.step(0) : gauge_.step(0);
  const Weighted own = values[0];
  // Once nothing is past the limit on that side, going further can only break the other.
  int fails = 0;
  int serves = ((goes_down ? piece_.lowest_luma : piece_.highest_luma) - own) / step;
  while (serves - fails > 1) {
    const int middle = (fails + serves) / 2;
    values[0] = own + middle * step;
    const bool enough =
        goes_down ? !any_above() : any_above() || scale.holds(piece_.limits, values);
    (enough ? serves : fails) = middle;
  }
  values[0] = own + serves * step;
  if (!scale.holds(piece_.limits, values)) return std::nullopt;
  return static_cast<Sample>(values[0]);
}

int Mender::saturation(Place sample, bool as_it_came) const {
  const auto size = [&](int c) {
    return std::abs(
        (as_it_came ? piece_.saved(c, sample.y) : piece_.cache.row(c, sample.y))[sample.x]);
  };
  return std::max(size(1), size(2)) / gauge_.step(1);
}

void Mender::set_saturation(Place sample, int codes) {
  piece_.save_chroma(sample.y);
  piece_.touched.set(sample.x * gauge_.spread(1).factor, sample.y);
  const double scale = static_cast<double>(codes) / saturation(sample, true) / gauge_.step(1);
  for (int c = 1; c < 3; ++c) {
    const double wanted = piece_.saved(c, sample.y)[sample.x] * scale;
    piece_.cache.line(c, sample.y)[sample.x] =
        static_cast<Sample>(static_cast<int>(wanted + std::copysign(0.5, wanted)) * gauge_.step(1));
    piece_.cache.changed(c, sample.y);
  }
  for (const int y : gauge_.rows_using(sample.y)) {
    for (const int x : gauge_.columns_using(sample.x)) {
      if (pending_->has(x, y)) continue;
      pending_->set(x, y);
      queue_.push_back({x, y});
    }
  }
}

// False if no sample can give way any further.
bool Mender::desaturate(Place pixel, const Taps& taps) {
  const DesaturationParams& relief = piece_.relief;
  const Vector3<Weighted> values = values_of(pixel, taps);
  const float level = static_cast<float>(values[0]) * relief.luma_gain + relief.luma_offset;
  std::array<float, 4> weights{};
  std::array<bool, 4> fixed{true, true, true, true};
  for (int t = 0; t < taps.count; ++t) {
    weights[t] = static_cast<float>(taps.weights[t]) / static_cast<float>(gauge_.chroma_weight());
    fixed[t] = !may_change(taps.places[t]);
  }
  for (int c = 1; c < kChannels; ++c) {
    const Level own = gauge_.unfiltered().level(c, values);
    if (piece_.limits[c].holds(own)) continue;
    const bool above = own > piece_.limits[c].high;
    const auto [by_cb, by_cr] = relief.departures[c - 1];
    std::array<float, 4> departures{};
    for (int t = 0; t < taps.count; ++t) {
      const auto [x, y] = taps.places[t];
      departures[t] =
          (above ? 1.0F : -1.0F) * (by_cb * static_cast<float>(piece_.cache.line(1, y)[x]) +
                                    by_cr * static_cast<float>(piece_.cache.line(2, y)[x]));
    }
    // With a fixed sample past the limit, the others must do more than their own share.
    const float room =
        std::max((above ? relief.ceiling - level : level - relief.floor) - relief.error, 0.0F);
    for (const float aim : {room, 0.0F}) {
      const std::array<float, 4> scales = scales_for(departures, weights, room, fixed, aim);
      bool gave = false;
      for (int t = 0; t < taps.count; ++t) {
        if (fixed[t] || departures[t] <= aim) continue;
        const int now = saturation(taps.places[t]);
        set_saturation(taps.places[t],
                       std::min(static_cast<int>(static_cast<float>(now) * scales[t]), now - 1));
        gave = true;
      }
      if (gave) return true;
    }
  }
  return false;
}

// The pixel was legal as it came, and is again once all its samples are back.
void Mender::restore(Place pixel, const Taps& taps) {
  constexpr int kSteps = 16;
  for (int left = kSteps; left > 0 && !is_legal(pixel, taps); --left) {
    for (const Place sample : std::span{taps.places}.first(taps.count)) {
      holds_[sample.key()] = Hold::locked;
      const int now = saturation(sample);
      const int was = saturation(sample, true);
      if (was > 0) set_saturation(sample, now + ceil_div(was - now, left));
    }
  }
}

void Mender::force(Place pixel, const Taps& taps) {
  for (const Place sample : std::span{taps.places}.first(taps.count)) {
    holds_[sample.key()] = Hold::forced;
    for (const int y : gauge_.rows_using(sample.y)) {
      for (const int x : gauge_.columns_using(sample.x)) freed_.insert(Place{x, y}.key());
    }
  }
  while (!is_legal(pixel, taps) && desaturate(pixel, taps)) {
  }
}

void Mender::mend_pixel(Place pixel) {
  piece_.cache.load_around(pixel.y, piece_.reach());
  const Taps taps = taps_of(pixel);
  while (!is_legal(pixel, taps)) {
    if (desaturate(pixel, taps)) continue;
    if (!luma_may_move(pixel)) {
      restore(pixel, taps);
    } else if (legal_luma(pixel, taps)) {
      for_luma_.push_back(pixel);
    } else {
      force(pixel, taps);
    }
    return;
  }
}

LegalizerChanges Mender::mend(Marks& pending) {
  pending_ = &pending;
  for_luma_.clear();
  holds_.clear();
  freed_.clear();
  for (int y = 0; y < gauge_.size().height; ++y) {
    for_each_mark(pending.row(y), [&](int x) { queue_.push_back({x, y}); });
    // It grows while it is worked through.
    std::size_t next = 0;
    while (next < queue_.size()) {
      const Place pixel = queue_[next++];
      mend_pixel(pixel);
      pending.clear(pixel.x, pixel.y);
    }
    queue_.clear();
  }

  LegalizerChanges changes;
  for (const Place pixel : for_luma_) {
    const Taps taps = taps_of(pixel);
    if (is_legal(pixel, taps)) continue;
    Sample& luma = piece_.cache.line(0, pixel.y)[pixel.x];
    const Sample moved = legal_luma(pixel, taps).value_or(luma);
    changes += {0, 0, 1, 0, std::abs(moved - luma) / gauge_.step(0), 0};
    luma = moved;
    piece_.cache.changed(0, pixel.y);
  }
  return changes;
}

}  // namespace itu
