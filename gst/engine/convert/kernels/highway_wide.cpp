// The Highway kernels on lines of doubles.
#include "engine/convert/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/kernels/highway_wide.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

constexpr hn::ScalableTag<double> kDoubles;
using Doubles = hn::Vec<hn::ScalableTag<double>>;
constexpr std::size_t kDoubleLanes = hn::MaxLanes(kDoubles);
// This many independent sums run at a time, to hide the latency of each.
constexpr std::size_t kChains = 4;

HWY_FLATTEN void widen(std::span<WideSample> out, const Sample* in) {
  fill_in_steps<kDoubleLanes>(out, [=](std::size_t step, WideSample* to) HWY_ATTR {
    const auto samples =
        hn::LoadU(hn::Rebind<Sample, decltype(kDoubles)>{}, in + step * kDoubleLanes);
    hn::StoreU(hn::PromoteTo(kDoubles, hn::PromoteTo(hn::Rebind<std::int32_t, decltype(kDoubles)>{},
                                                     samples)),
               kDoubles, to);
  });
}

struct WideSums {
  explicit WideSums(double start) { chains.fill(hn::Set(kDoubles, start)); }
  HWY_INLINE void add(const WideSample* line, double weight) {
    for (std::size_t i = 0; i < kChains; ++i) {
      chains[i] = hn::MulAdd(hn::LoadU(kDoubles, line + i * kDoubleLanes),
                             hn::Set(kDoubles, weight), chains[i]);
    }
  }
  std::array<Doubles, kChains> chains;
};

HWY_FLATTEN void mix_wide(std::span<WideSample> out, std::span<const Tap<WideSample>> taps) {
  fill_in_steps<kLanes>(out, [=](std::size_t step, WideSample* to) HWY_ATTR {
    WideSums sums{0};
    for (const Tap<WideSample>& tap : taps) sums.add(tap.line + step * kLanes, tap.weight);
    for (std::size_t i = 0; i < kChains; ++i)
      hn::StoreU(sums.chains[i], kDoubles, to + i * kDoubleLanes);
  });
}

// The whole parts of clipped values plus `bias`, and the tops of their fractions.
HWY_INLINE VectorPair wholes_and_fractions(const std::array<Doubles, kChains>& values, double low,
                                           double high, double bias) {
  const auto words = [&](std::size_t i) HWY_ATTR {
    const Doubles clipped =
        hn::Min(hn::Max(values[i], hn::Set(kDoubles, low)), hn::Set(kDoubles, high));
    return hn::BitCast(kWords, clipped + hn::Set(kDoubles, kCodeExtractionBias + bias));
  };
  const VectorPair a = deinterleaved({words(0), words(1)});
  const VectorPair b = deinterleaved({words(2), words(3)});
  return {deinterleaved({a.first, b.first}).second, deinterleaved({a.second, b.second}).first};
}

HWY_FLATTEN void round(std::span<Code> out, const double* in, CodeLimits limits) {
  fill_in_steps<kLanes>(out, [=](std::size_t step, Code* to) HWY_ATTR {
    std::array<Doubles, kChains> values;
    for (std::size_t i = 0; i < kChains; ++i)
      values[i] = hn::LoadU(kDoubles, in + step * kLanes + i * kDoubleLanes);
    store(wholes_and_fractions(values, limits.low, limits.high, 0.5).first, to);
  });
}

HWY_FLATTEN void affine_wide(std::span<Code> out, const TermLines<WideSample>& in,
                             const WideMap& map) {
  const double low = map.exact.limits.low + 0.5;
  const double high = map.exact.limits.high + 0.5;
  fill_in_steps<kLanes>(out, [&](std::size_t step, Code* to) HWY_ATTR {
    const std::size_t x = step * kLanes;
    WideSums sums{map.offset};
    for (int i = 0; i < map.exact.terms; ++i) sums.add(in[i] + x, map.coefficients[i]);
    const auto [wholes, fractions] = wholes_and_fractions(sums.chains, low, high, 0);
    store(wholes, to);
    const auto is_uncertain = fractions == hn::Zero(kWords);
    if (HWY_LIKELY(map.error_bound == 0 || hn::AllFalse(kWords, is_uncertain))) return;
    alignas(64) std::array<std::int16_t, kLanes> flags;
    store(hn::VecFromMask(kWords, is_uncertain), flags.data());
    for (std::size_t i = 0; i < kLanes; ++i) {
      if (flags[i] != 0) to[i] = map.exact.correct_estimate(to[i], in, x + i);
    }
  });
}

}  // namespace

void install_wide(ConvertKernels& table) {
  if (!kWiderThanOrc) return;
  table.widen = {widen, Backend::highway};
  table.mix_wide = {mix_wide, Backend::highway};
  table.affine_wide = {affine_wide, Backend::highway};
  table.round = {round, Backend::highway};
}
#else
void install_wide(ConvertKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_wide, ConvertKernels)
#endif
