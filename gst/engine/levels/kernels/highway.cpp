// The level kernels for AVX2 and wider. Most are the loops of loops.hpp, compiled again. Those that
// a compiler cannot vectorize well are written here.
#include "engine/levels/kernels/loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/levels/kernels/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS && HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
namespace {

constexpr hn::ScalableTag<float> kReals;
constexpr hn::ScalableTag<Weighted> kSums;
constexpr hn::ScalableTag<Sample> kSamples;
constexpr int kPixels = hn::MaxLanes(kSums);
using Reals = hn::Vec<decltype(kReals)>;
using Sums = hn::Vec<decltype(kSums)>;
using Samples = hn::Vec<decltype(kSamples)>;

// Highway 1.0 lacks the operations below, or spends more instructions on them.
#if HWY_TARGET <= HWY_AVX3
// Gives each pixel the two samples from its own on.
class PairLoader {
 public:
  explicit PairLoader(Sums own)
      : indices_{own * hn::Set(kSums, 0x10001) + hn::Set(kSums, 0x10000)} {}
  HWY_INLINE Samples operator()(const Sample* from) const {
    return Samples{_mm512_permutexvar_epi16(
        indices_.raw, _mm512_zextsi256_si512(hn::LoadU(hn::Half<decltype(kSamples)>{}, from).raw))};
  }

 private:
  Sums indices_;
};

HWY_INLINE void interleave(Sums& even, Sums& odd) {
  const Sums lanes = hn::Iota(kSums, 0);
  const Sums first = hn::ShiftRight<1>(lanes) + hn::ShiftLeft<4>(lanes & hn::Set(kSums, 1));
  const Sums second = first + hn::Set(kSums, kPixels / 2);
  const Sums early{_mm512_permutex2var_epi32(even.raw, first.raw, odd.raw)};
  odd = Sums{_mm512_permutex2var_epi32(even.raw, second.raw, odd.raw)};
  even = early;
}

HWY_INLINE Sums truncated(Reals values) { return Sums{_mm512_cvttps_epi32(values.raw)}; }

// Compares the vectors `estimates_at(x)` of a block with a bound.
template <class EstimatesAt>
HWY_INLINE level_lines::BlockComparison compare_block(EstimatesAt estimates_at, Level bound,
                                                      Level margin) {
  const Sums first = estimates_at(0);
  const Sums second = estimates_at(kPixels);
  const auto below = [&](Level level) HWY_ATTR {
    const Sums limit = hn::Set(kSums, level);
    return static_cast<BlockMask>(
        _mm512_kunpackw(hn::Lt(second, limit).raw, hn::Lt(first, limit).raw));
  };
  return {below(bound), below(bound + margin)};
}
#else
class PairLoader {
 public:
  explicit PairLoader(Sums own)
      : bytes_{own * hn::Set(kSums, 0x02020202) + hn::Set(kSums, 0x03020100)} {}
  HWY_INLINE Samples operator()(const Sample* from) const {
    return hn::BitCast(kSamples, hn::TableLookupBytes(hn::LoadDup128(kSamples, from), bytes_));
  }

 private:
  Sums bytes_;
};

HWY_INLINE void interleave(Sums& even, Sums& odd) {
  const Sums lower = hn::InterleaveLower(kSums, even, odd);
  const Sums upper = hn::InterleaveUpper(kSums, even, odd);
  even = hn::ConcatLowerLower(kSums, upper, lower);
  odd = hn::ConcatUpperUpper(kSums, upper, lower);
}

HWY_INLINE Sums truncated(Reals values) { return Sums{_mm256_cvttps_epi32(values.raw)}; }

// The differences are narrowed to bytes with saturation, so that one vector holds them all. Every
// margin fits a byte.
template <class EstimatesAt>
HWY_INLINE level_lines::BlockComparison compare_block(EstimatesAt estimates_at, Level bound,
                                                      Level margin) {
  const Sums from = hn::Set(kSums, bound);
  const auto words = [&](std::ptrdiff_t x) HWY_ATTR {
    return Samples{
        _mm256_packs_epi32((estimates_at(x) - from).raw, (estimates_at(x + kPixels) - from).raw)};
  };
  const __m256i bytes =
      _mm256_permutevar8x32_epi32(_mm256_packs_epi16(words(0).raw, words(kBlockPixels / 2).raw),
                                  _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
  const __m256i is_near = _mm256_cmpgt_epi8(_mm256_set1_epi8(static_cast<char>(margin)), bytes);
  return {static_cast<BlockMask>(_mm256_movemask_epi8(bytes)),
          static_cast<BlockMask>(_mm256_movemask_epi8(is_near))};
}
#endif

// Filters one row for two vectors of pixels at a time. Each lane of a multiplication takes a pair
// of taps.
template <int Pairs, bool IsSubsampled>
HWY_INLINE void expand_row(std::span<Weighted> out, const Tap<Sample>& row,
                           const PixelFilter& filter, bool adds) {
  const int shift = std::countr_zero(static_cast<unsigned>(filter.factor));
  const PairLoader own_pair{hn::ShiftRightSame(hn::Iota(kSums, 0), shift)};
  std::array<Samples, Pairs> weights;
  for (int pair = 0; pair < Pairs; ++pair) {
    weights[pair] = hn::LoadDup128(kSamples, filter.weights[pair].data()) *
                    hn::Set(kSamples, static_cast<Sample>(row.weight));
  }
  const auto sum = [&](const Sample* from) HWY_ATTR {
    Sums total = hn::Zero(kSums);
    for (int pair = 0; pair < Pairs; ++pair, from += 2) {
      const Samples taps = IsSubsampled ? own_pair(from) : hn::LoadU(kSamples, from);
      Sums rest = hn::Zero(kSums);
      total = hn::ReorderWidenMulAccumulate(kSums, taps, weights[pair], total, rest);
      total = hn::RearrangeToOddPlusEven(total, rest);
    }
    return total;
  };
  const Sample* in = row.line + filter.first;
  const int step = kPixels >> shift;
  for (Weighted *to = out.data(), *end = to + out.size(); to < end; to += 2 * kPixels) {
    Sums first = sum(in);
    Sums second = sum(in + (IsSubsampled ? step : 1));
    in += 2 * step;
    // Without a shuffle, the two sums are those of the even and the odd pixels.
    if constexpr (!IsSubsampled) interleave(first, second);
    if (adds) {
      first += hn::LoadU(kSums, to);
      second += hn::LoadU(kSums, to + kPixels);
    }
    hn::StoreU(first, kSums, to);
    hn::StoreU(second, kSums, to + kPixels);
  }
}

void expand(std::span<Weighted> out, std::span<const Tap<Sample>> rows, const PixelFilter& filter) {
  bool adds = false;
  for (const Tap<Sample>& row : rows) {
    if (filter.factor == 1) {
      filter.pairs == 1 ? expand_row<1, false>(out, row, filter, adds)
                        : expand_row<4, false>(out, row, filter, adds);
    } else {
      filter.pairs == 1 ? expand_row<1, true>(out, row, filter, adds)
                        : expand_row<3, true>(out, row, filter, adds);
    }
    adds = true;
  }
}

HWY_INLINE Reals real(double value) { return hn::Set(kReals, static_cast<float>(value)); }

// Estimates the levels of Y'CbCr in floats, as `scale * level + offset`.
class YcbcrEstimator {
 public:
  HWY_INLINE YcbcrEstimator(const Lines3<const Weighted>& in, const LevelMap& map, double scale,
                            double offset)
      : in_{in},
        offset_{real(scale * map.offsets[0] + offset)},
        luma_gain_{real(scale * map.gains[0][0])},
        cr_to_red_{real(scale * map.gains[1][2])},
        cb_to_green_{real(scale * map.gains[2][1])},
        cr_to_green_{real(scale * map.gains[2][2])},
        cb_to_blue_{real(scale * map.gains[3][1])} {}

  static bool suits(const LevelMap& map) { return !map.from_rgb && !map.in_doubles; }

  HWY_INLINE PerChannel<Reals> operator()(std::ptrdiff_t x) const {
    const Reals luma = hn::MulAdd(component(0, x), luma_gain_, offset_);
    const Reals cb = component(1, x);
    const Reals cr = component(2, x);
    return {luma, hn::MulAdd(cr, cr_to_red_, luma),
            hn::MulAdd(cb, cb_to_green_, hn::MulAdd(cr, cr_to_green_, luma)),
            hn::MulAdd(cb, cb_to_blue_, luma)};
  }

 private:
  [[nodiscard]] HWY_INLINE Reals component(int index, std::ptrdiff_t x) const {
    return hn::ConvertTo(kReals, hn::LoadU(kSums, in_[index] + x));
  }

  Lines3<const Weighted> in_;
  Reals offset_;
  Reals luma_gain_;
  Reals cr_to_red_;
  Reals cb_to_green_;
  Reals cr_to_green_;
  Reals cb_to_blue_;
};

// Does the work of PlainEstimates, and leaves to it the formats that YcbcrEstimator does not suit.
struct VectorEstimates {
  static void mark(BlockMask* surely, BlockMask* maybe, const Lines3<const Weighted>& in,
                   int blocks, const LevelMap& map, const LevelBounds& bounds) {
    if (!YcbcrEstimator::suits(map))
      return level_lines::PlainEstimates::mark(surely, maybe, in, blocks, map, bounds);
    const auto middle = [&](int c) { return (bounds[c].high + 1 + bounds[c].low) / 2.0; };
    const auto half = [&](int c) { return (bounds[c].high + 1 - bounds[c].low) / 2.0; };
    // The levels are in the units of an estimate, and count from the middle of luma's bounds.
    const YcbcrEstimator levels_of{in, map, kOneLevel, -middle(0) * kOneLevel};
    const auto inner = static_cast<Level>(std::floor((half(0) - map.error) * kOneLevel));
    const Level margin = estimate_margin(map);
    const auto mark_by = [&](auto distance) HWY_ATTR {
      for (std::ptrdiff_t block = 0; block < blocks; ++block) {
        const auto furthest = [&](std::ptrdiff_t x) HWY_ATTR {
          const PerChannel<Reals> v = levels_of(block * kBlockPixels + x);
          return truncated(hn::Max(hn::Max(hn::Abs(v[0]), distance(v[1], 1)),
                                   hn::Max(distance(v[2], 2), distance(v[3], 3))));
        };
        const auto [below, nearly_below] = compare_block(furthest, inner, margin);
        maybe[block] = ~below;
        surely[block] = ~nearly_below;
      }
    };
    if (std::ranges::count(bounds, bounds[0]) == kChannels)
      return mark_by([](Reals level, int) HWY_ATTR { return hn::Abs(level); });
    PerChannel<Reals> middles;
    PerChannel<Reals> narrowings;
    for (int c = 0; c < kChannels; ++c) {
      middles[c] = real((middle(c) - middle(0)) * kOneLevel);
      narrowings[c] = real((half(0) - half(c)) * kOneLevel);
    }
    mark_by([&](Reals level, int c)
                HWY_ATTR { return hn::Abs(level - middles[c]) + narrowings[c]; });
  }

  static void estimate(PerChannel<level_lines::Strip<Level>>& out,
                       PerChannel<ChannelTotals>& totals, const Lines3<const Weighted>& in,
                       int blocks, const LevelMap& map) {
    if (!YcbcrEstimator::suits(map))
      return level_lines::PlainEstimates::estimate(out, totals, in, blocks, map);
    const YcbcrEstimator levels_of{in, map, kOneLevel, estimate_raise(map)};
    PerChannel<Sums> least;
    PerChannel<Sums> greatest;
    least.fill(hn::Set(kSums, std::numeric_limits<Level>::max()));
    greatest.fill(hn::Set(kSums, std::numeric_limits<Level>::min()));
    for (std::ptrdiff_t x = 0, end = std::ptrdiff_t{blocks} * kBlockPixels; x < end; x += kPixels) {
      const PerChannel<Reals> levels = levels_of(x);
      for (int c = 0; c < kChannels; ++c) {
        const Sums level = truncated(levels[c]);
        hn::Store(level, kSums, &out[c][x]);
        least[c] = hn::Min(least[c], level);
        greatest[c] = hn::Max(greatest[c], level);
      }
    }
    for (int c = 0; c < kChannels; ++c) {
      totals[c] = {.least = hn::GetLane(hn::MinOfLanes(kSums, least[c])),
                   .greatest = hn::GetLane(hn::MaxOfLanes(kSums, greatest[c]))};
    }
  }

  static level_lines::BlockComparison compare(const Level* block, Level bound, Level margin) {
    return compare_block([block](std::ptrdiff_t x) HWY_ATTR { return hn::Load(kSums, block + x); },
                         bound, margin);
  }
};

}  // namespace

void install_levels(LevelKernels& table) {
  table = level_lines::table<ForThisTarget>();
  table.expand = expand;
  table.mark_outside = ForThisTarget<level_lines::mark_outside<VectorEstimates>>::run;
  table.measure = ForThisTarget<level_lines::measure<VectorEstimates>>::run;
}
#else
void install_levels(LevelKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_levels, LevelKernels)
#endif
