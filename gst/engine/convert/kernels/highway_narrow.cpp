// The Highway kernels on lines of 16-bit samples. Each filter and each affine map is one pass.
#include "engine/convert/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/kernels/highway_narrow.cpp"
#include <hwy/foreach_target.h>

#include "engine/convert/kernels/narrow-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

HWY_FLATTEN void double_cosited(std::span<Sample> out, const Sample* in) {
  fill<2>(out, [=](std::size_t x) HWY_ATTR {
    const Words here = load(in + x);
    return interleaved(here, hn::ShiftRight<1>(here) + hn::ShiftRight<1>(load(in + x + 1)));
  });
}

HWY_FLATTEN void halve_cosited(std::span<Sample> out, const Sample* in) {
  fill(out, [=](std::size_t x) HWY_ATTR {
    // This leaves each pair's result in its upper word.
    const auto filtered = [](const Sample* pairs) HWY_ATTR {
      const Words quarters = hn::ShiftRight<2>(load(pairs));
      const Words twice_even =
          hn::BitCast(kWords, hn::ShiftLeft<17>(hn::BitCast(kPairs, quarters)));
      return quarters + twice_even + hn::ShiftRight<2>(load(pairs - 2));
    };
    return deinterleaved({filtered(in + 2 * x), filtered(in + 2 * x + kLanes)}).second;
  });
}

template <std::size_t Count>
HWY_FLATTEN void mix_some(std::span<Sample> out, std::span<const Tap<Sample>> taps, int bits) {
  std::array<const Sample*, Count> lines{};
  std::array<Words, Count> weights;
  for (std::size_t i = 0; i < Count; ++i) {
    lines[i] = taps[i < taps.size() ? i : 0].line;
    weights[i] = splat(i < taps.size() ? taps[i].weight : 0);
  }
  fill(out, [=](std::size_t x) HWY_ATTR {
    Words sum = hn::Zero(kWords);
    for (std::size_t i = 0; i < Count; ++i)
      sum += hn::ShiftRightSame(load(lines[i] + x), bits) * weights[i];
    return sum;
  });
}

void mix(std::span<Sample> out, std::span<const Tap<Sample>> taps, int bits) {
  (taps.size() <= 2 ? mix_some<2> : taps.size() <= 4 ? mix_some<4> : mix_some<8>)(out, taps, bits);
}

template <std::size_t Terms>
HWY_FLATTEN void affine_of(std::span<Code> out, const TermLines<Sample>& lines,
                           const NarrowMap& narrow) {
  const VectorMap<Terms> map{narrow};
  const Words error_bound = splat(narrow.error_bound);
  const auto block = [&map, &error_bound, in = lines](auto pass, std::size_t x, Code* to) HWY_ATTR {
    Words least = error_bound;
    for (const std::size_t half : {std::size_t{0}, kLanes}) {
      std::array<Words, Terms> terms;
      for (std::size_t i = 0; i < Terms; ++i) terms[i] = load(in[i] + x + half);
      const Sums sums = map.sum(terms);
      store(map.clipped(map.codes(pass, terms, sums)), to + half);
      least = unsigned_min(least, sums.fraction);
    }
    return is_certain(pass, least, error_bound);
  };
  fill_in_steps<2 * kLanes>(out, [&](std::size_t step, Code* to) HWY_ATTR {
    prefetch_ahead<2 * kVectorBytes>(to);
    run_exactly(block, 2 * kLanes * step, to);
  });
}

void affine(std::span<Code> out, const TermLines<Sample>& in, const NarrowMap& map) {
  constexpr std::array kByTerms{affine_of<1>, affine_of<2>, affine_of<3>, affine_of<4>,
                                affine_of<5>};
  kByTerms[map.exact.terms - 1](out, in, map);
}

template <std::size_t Chromas>
HWY_FLATTEN void affine_doubling_of(std::span<Code> out, const TermLines<Sample>& lines,
                                    const NarrowMap& narrow) {
  constexpr std::size_t kTerms = 1 + 2 * Chromas;
  const VectorMap<kTerms> map{narrow};
  const Words error_bound = splat(narrow.error_bound);
  const Sums half_offset{splat(narrow.eighths_offset / 2), splat(narrow.fraction_offset / 2)};
  const auto block = [&, in = lines](auto pass, std::size_t x, Code* to) HWY_ATTR {
    const auto side = [&](std::size_t at) HWY_ATTR {
      const Sums first = half_offset + map.terms[1].times(spread_quarters(load(in[1] + at)));
      return Chromas == 1
                 ? first
                 : first + map.terms[kTerms - 1].times(spread_quarters(load(in[Chromas] + at)));
    };
    const Sums here = side(x);
    const Sums even = here + here;
    const Sums odd = here + side(x + 1);
    const VectorPair eighths = interleave_blocks(even.eighths, odd.eighths);
    const VectorPair fractions = interleave_blocks(even.fraction, odd.fraction);
    const VectorPair luma = load_two(in[0] + 2 * x);
    const Sums a = map.terms[0].times(luma.first) + Sums{eighths.first, fractions.first};
    const Sums b = map.terms[0].times(luma.second) + Sums{eighths.second, fractions.second};
    std::array<Words, kTerms> first{luma.first};
    std::array<Words, kTerms> second{luma.second};
    for (std::size_t i = 1; pass && i < kTerms; ++i) {
      const Sample* chroma = in[(i + 1) / 2] + x;
      const VectorPair sides = interleaved(load(chroma), load(chroma + (i + 1) % 2));
      first[i] = sides.first;
      second[i] = sides.second;
    }
    store(map.clipped({map.codes(pass, first, a), map.codes(pass, second, b)}), to);
    return is_certain(pass, unsigned_min(a.fraction, b.fraction), error_bound);
  };
  fill_in_steps<2 * kLanes>(
      out, [&](std::size_t step, Code* to) HWY_ATTR { run_exactly(block, kLanes * step, to); });
}

void affine_doubling(std::span<Code> out, const TermLines<Sample>& in, const NarrowMap& map) {
  (map.exact.terms == 3 ? affine_doubling_of<1> : affine_doubling_of<2>)(out, in, map);
}

}  // namespace

void install_narrow(ConvertKernels& table) {
  if (!kWiderThanOrc) return;
  table.double_cosited = {double_cosited, Backend::highway};
  table.halve_cosited = {halve_cosited, Backend::highway};
  table.mix = {mix, Backend::highway};
  table.affine = {affine, Backend::highway};
  table.affine_doubling = {affine_doubling, Backend::highway};
}
#else
void install_narrow(ConvertKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_narrow, ConvertKernels)
#endif
