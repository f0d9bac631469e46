// The kernels that estimate levels and compare them with bounds. They are written on an `Estimates`
// type, which has the loops over pixels. PlainEstimates is the one that any processor can run.
#pragma once

#include <bit>
#include <cmath>

#include "engine/levels/kernels/strip.hpp"

namespace itu::level_lines {

// Applies a LevelMap, but skips its zero terms. From Y'CbCr, every channel has the same luma term,
// R' needs only Cr, and B' needs only Cb.
template <class Real, bool FromRgb>
class Estimator {
 public:
  [[gnu::always_inline]] explicit Estimator(const LevelMap& map) {
    for (int c = 0; c < kChannels; ++c) {
      for (int k = 0; k < 3; ++k) gains_[c][k] = Real(map.gains[c][k]);
      offsets_[c] = Real(map.offsets[c]);
    }
  }

  [[gnu::always_inline]] PerChannel<Real> operator()(Weighted first, Weighted second,
                                                     Weighted third) const {
    const Vector3<Real> v{Real(first), Real(second), Real(third)};
    const auto& g = gains_;
    const Real base = g[0][0] * v[0] + offsets_[0];
    if constexpr (FromRgb) {
      return {base + g[0][1] * v[1] + g[0][2] * v[2], g[1][0] * v[0] + offsets_[1],
              g[2][1] * v[1] + offsets_[2], g[3][2] * v[2] + offsets_[3]};
    }
    return {base, base + g[1][2] * v[2], base + g[2][1] * v[1] + g[2][2] * v[2],
            base + g[3][1] * v[1]};
  }

 private:
  PerChannel<Vector3<Real>> gains_;
  PerChannel<Real> offsets_;
};

// The pixels of a block whose estimate is below a bound, and those that are below the bound plus a
// margin.
struct BlockComparison {
  BlockMask below = 0;
  BlockMask nearly_below = 0;
};

struct PlainEstimates {
  // Marks the pixels that certainly are outside the bounds, and those that may be.
  [[gnu::always_inline]] static void mark(BlockMask* surely, BlockMask* maybe,
                                          const Lines3<const Weighted>& in, int blocks,
                                          const LevelMap& map, const LevelBounds& bounds) {
    if (map.from_rgb) {
      if (map.in_doubles) return mark_as<double, true>(surely, maybe, in, blocks, map, bounds);
      return mark_as<float, true>(surely, maybe, in, blocks, map, bounds);
    }
    if (map.in_doubles) return mark_as<double, false>(surely, maybe, in, blocks, map, bounds);
    mark_as<float, false>(surely, maybe, in, blocks, map, bounds);
  }

  // Estimates the four levels of each pixel, and finds their extremes. See kLevelFractionBits.
  [[gnu::always_inline]] static void estimate(PerChannel<Strip<Level>>& out,
                                              PerChannel<ChannelTotals>& totals,
                                              const Lines3<const Weighted>& in, int blocks,
                                              const LevelMap& map) {
    const int count = blocks * kBlockPixels;
    if (map.from_rgb) {
      map.in_doubles ? estimate_as<double, true>(out, in, count, map)
                     : estimate_as<float, true>(out, in, count, map);
    } else {
      map.in_doubles ? estimate_as<double, false>(out, in, count, map)
                     : estimate_as<float, false>(out, in, count, map);
    }
    for (int c = 0; c < kChannels; ++c) {
      Level least = std::numeric_limits<Level>::max();
      Level greatest = std::numeric_limits<Level>::min();
      for (int x = 0; x < count; ++x) {
        least = std::min(least, out[c][x]);
        greatest = std::max(greatest, out[c][x]);
      }
      totals[c] = {.least = least, .greatest = greatest};
    }
  }

  [[gnu::always_inline]] static BlockComparison compare(const Level* block, Level bound,
                                                        Level margin) {
    BlockMask below = 0;
    BlockMask nearly_below = 0;
    for (int x = 0; x < kBlockPixels; ++x) {
      below |= kBits[x] & -BlockMask{block[x] < bound};
      nearly_below |= kBits[x] & -BlockMask{block[x] < bound + margin};
    }
    return {below, nearly_below};
  }

 private:
  template <class Real, bool FromRgb>
  [[gnu::always_inline]] static void mark_as(BlockMask* surely, BlockMask* maybe,
                                             const Lines3<const Weighted>& lines, int blocks,
                                             const LevelMap& map, const LevelBounds& bounds) {
    const Estimator<Real, FromRgb> levels_of{map};
    const auto error = Real(map.error);
    PerChannel<Real> middles;
    PerChannel<Real> halves;
    for (int c = 0; c < kChannels; ++c) {
      middles[c] = Real(bounds[c].high + 1 + bounds[c].low) / 2;
      halves[c] = Real(bounds[c].high + 1 - bounds[c].low) / 2;
    }
    auto [first, second, third] = lines;
    for (int block = 0; block < blocks; ++block) {
      BlockMask some = 0;
      BlockMask sure = 0;
      for (int x = 0; x < kBlockPixels; ++x) {
        const PerChannel<Real> v = levels_of(first[x], second[x], third[x]);
        const auto past = [&](int c) { return std::abs(v[c] - middles[c]) - halves[c]; };
        const Real most = std::max(std::max(past(0), past(1)), std::max(past(2), past(3)));
        some |= kBits[x] & -BlockMask{most > -error};
        sure |= kBits[x] & -BlockMask{most > error};
      }
      maybe[block] = some;
      surely[block] = sure;
      first += kBlockPixels;
      second += kBlockPixels;
      third += kBlockPixels;
    }
  }

  template <class Real, bool FromRgb>
  [[gnu::always_inline]] static void estimate_as(PerChannel<Strip<Level>>& out,
                                                 const Lines3<const Weighted>& lines, int count,
                                                 const LevelMap& map) {
    const Estimator<Real, FromRgb> levels_of{map};
    const auto raise = Real(estimate_raise(map));
    const auto [first, second, third] = lines;
    for (int x = 0; x < count; ++x) {
      const PerChannel<Real> v = levels_of(first[x], second[x], third[x]);
      for (int c = 0; c < kChannels; ++c) out[c][x] = static_cast<Level>(v[c] * kOneLevel + raise);
    }
  }
};

// Returns the mask of the real pixels in the last block of a line.
[[gnu::always_inline]] inline BlockMask last_block_of(int pixels) {
  return ~BlockMask{0} >> (ceil_div(pixels, kBlockPixels) * kBlockPixels - pixels);
}

template <class Estimates>
inline int mark_outside(BlockMask* outside, BlockMask* uncertain, const Lines3<const Weighted>& in,
                        int pixels, const LevelMap& map, const LevelBounds& bounds) {
  const int blocks = ceil_div(pixels, kBlockPixels);
  Estimates::mark(outside, uncertain, in, blocks, map, bounds);
  outside[blocks - 1] &= last_block_of(pixels);
  uncertain[blocks - 1] &= last_block_of(pixels);
  int count = 0;
  for (int block = 0; block < blocks; ++block) {
    uncertain[block] &= ~outside[block];
    count += std::popcount(outside[block]);
  }
  return count;
}

// Even a picture that is illegal everywhere seldom crosses more than a few of the eight bounds in
// one strip. The extremes tell which ones need to be compared.
template <class Estimates>
inline void measure(StripTotals& totals, const Lines3<const Weighted>& in, int pixels,
                    const LevelMap& map, const LevelBounds& bounds) {
  const int blocks = ceil_div(pixels, kBlockPixels);
  PerChannel<Strip<Level>> estimates;
  Estimates::estimate(estimates, totals.channels, in, blocks, map);
  const Level margin = estimate_margin(map);

  struct Crossing {
    int* count;
    StripMask marks;
  };
  std::array<Crossing, 2 * kChannels> crossings;
  std::size_t crossed = 0;
  totals.uncertain = {};
  for (int c = 0; c < kChannels; ++c) {
    ChannelTotals& channel = totals.channels[c];
    for (const bool is_upper : {false, true}) {
      const Level bound = (is_upper ? bounds[c].high + 1 : bounds[c].low) * kOneLevel;
      if (is_upper ? channel.greatest < bound : channel.least >= bound + margin) continue;
      Crossing& crossing = crossings[crossed++];
      crossing.count = is_upper ? &channel.above : &channel.below;
      for (int block = 0; block < blocks; ++block) {
        const auto [below, nearly_below] =
            Estimates::compare(&estimates[c][std::size_t{kBlockPixels} * block], bound, margin);
        crossing.marks[block] = is_upper ? ~below : below;
        totals.uncertain[block] |= below ^ nearly_below;
      }
      crossing.marks[blocks - 1] &= last_block_of(pixels);
    }
  }
  totals.uncertain[blocks - 1] &= last_block_of(pixels);

  totals.outside = {};
  totals.outside_count = 0;
  for (const Crossing& crossing : std::span{crossings}.first(crossed)) {
    int count = 0;
    for (int block = 0; block < blocks; ++block) {
      const BlockMask certain = crossing.marks[block] & ~totals.uncertain[block];
      count += std::popcount(certain);
      totals.outside[block] |= certain;
    }
    *crossing.count = count;
  }
  for (int block = 0; block < blocks && crossed > 0; ++block)
    totals.outside_count += std::popcount(totals.outside[block]);
}

}  // namespace itu::level_lines
