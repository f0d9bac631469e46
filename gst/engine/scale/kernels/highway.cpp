// The scale kernels in Highway. Both filters multiply and add pairs of 16-bit words.
#include "engine/scale/kernels/loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/scale/kernels/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

// A SumRounding in vectors of any width. `MakesCodes` must agree with it.
template <class Tag, bool MakesCodes>
class VectorRounding {
 public:
  using Results = hn::Vec<Tag>;
  using Sums = hn::Vec<hn::Repartition<std::int32_t, Tag>>;

  explicit VectorRounding(const SumRounding& rounding) : rounding_{rounding} {}

  [[nodiscard]] HWY_INLINE Sums start() const {
    return hn::Set(hn::DFromV<Sums>{}, rounding_.half());
  }

  // In each block of 128 bits, the results of `first` come before those of `second`.
  HWY_INLINE Results operator()(Sums first, Sums second) const {
    const Results scaled = packed(hn::ShiftRightSame(first, rounding_.shift),
                                  hn::ShiftRightSame(second, rounding_.shift));
    if constexpr (!MakesCodes) return scaled;
    const Results raised = hn::SaturatedAdd(scaled, hn::Set(Tag{}, rounding_.offset));
    return hn::Min(hn::Max(raised, hn::Set(Tag{}, rounding_.low)), hn::Set(Tag{}, rounding_.high));
  }

 private:
  // Highway leaves the order of ReorderDemote2To open, and on x86 it is the one that we need.
  HWY_INLINE static Results packed(Sums first, Sums second) {
#if HWY_ARCH_X86
    return hn::ReorderDemote2To(Tag{}, first, second);
#else
    const hn::Half<Tag> half;
    return hn::Combine(Tag{}, hn::DemoteTo(half, second), hn::DemoteTo(half, first));
#endif
  }

  SumRounding rounding_;
};

// `KnownPairs` is zero for a filter too long to keep its weights in registers.
template <std::size_t KnownPairs, bool MakesCodes>
HWY_FLATTEN void rows_of(std::span<Sample> out, std::span<const Sample* const> rows,
                         const std::int16_t* weights, const SumRounding& rounding) {
  const auto weights_of = [&](std::size_t pair) HWY_ATTR {
    std::int32_t both = 0;
    std::memcpy(&both, weights + 2 * pair, sizeof both);
    return hn::BitCast(kWords, hn::Set(kPairs, both));
  };
  std::array<Words, KnownPairs> known_weights;
  std::array<const Sample*, 2 * KnownPairs> known_rows{};
  for (std::size_t pair = 0; pair != KnownPairs; ++pair) known_weights[pair] = weights_of(pair);
  std::copy_n(rows.begin(), known_rows.size(), known_rows.begin());
  const VectorRounding<hn::DFromV<Words>, MakesCodes> round{rounding};
  fill_in_steps<kLanes>(out, [&](std::size_t step, Sample* to) HWY_ATTR {
    Pairs low = round.start();
    Pairs high = low;
    const auto add = [&](const Sample* const* pair, Words pair_weights) HWY_ATTR {
      const VectorPair both =
          interleave_blocks(load(pair[0] + step * kLanes), load(pair[1] + step * kLanes));
      low += pair_products(both.first, pair_weights);
      high += pair_products(both.second, pair_weights);
    };
    for (std::size_t pair = 0; pair != KnownPairs; ++pair)
      add(&known_rows[2 * pair], known_weights[pair]);
    for (std::size_t t = 0; KnownPairs == 0 && t < rows.size(); t += 2)
      add(&rows[t], weights_of(t / 2));
    if constexpr (MakesCodes) prefetch_ahead<kVectorBytes>(to);
    store(round(low, high), to);
  });
}

template <bool MakesCodes>
constexpr std::array kRowsByPairs{
    rows_of<0, MakesCodes>, rows_of<1, MakesCodes>, rows_of<2, MakesCodes>, rows_of<3, MakesCodes>,
    rows_of<4, MakesCodes>, rows_of<5, MakesCodes>, rows_of<6, MakesCodes>};

void filter_rows(std::span<Sample> out, std::span<const Sample* const> rows,
                 const std::int16_t* weights, const SumRounding& rounding) {
  const auto& by_pairs = rounding.makes_codes() ? kRowsByPairs<true> : kRowsByPairs<false>;
  const std::size_t pairs = rows.size() / 2;
  by_pairs[pairs < by_pairs.size() ? pairs : 0](out, rows, weights, rounding);
}

// `KnownTaps` is zero for a filter too long to keep its weights in registers.
template <std::size_t KnownTaps>
HWY_FLATTEN void rounded_rows_of(std::span<Sample> out, std::span<const Sample* const> rows,
                                 const std::int16_t* weights, const SumRounding& rounding) {
  std::array<Words, KnownTaps> known_weights;
  std::array<const Sample*, KnownTaps> known_rows{};
  for (std::size_t t = 0; t != KnownTaps; ++t) {
    known_weights[t] = splat(weights[t]);
    known_rows[t] = rows[t];
  }
  const Words bias = splat(rounding.bias());
  const Words low = splat(rounding.low);
  const Words high = splat(rounding.high);
  const int shift = rounding.shift;
  const std::size_t taps = KnownTaps > 0 ? KnownTaps : rows.size();
  fill_in_steps<2 * kLanes>(out, [&](std::size_t step, Sample* to) HWY_ATTR {
    prefetch_ahead<2 * kVectorBytes>(to);
    for (const std::size_t half : {std::size_t{0}, kLanes}) {
      const auto sum_from = [&](std::size_t first) HWY_ATTR {
        Words sum = hn::Zero(kWords);
        for (std::size_t t = first; t < taps; t += 2) {
          const Sample* row = KnownTaps > 0 ? known_rows[t] : rows[t];
          sum += hn::MulFixedPoint15(load(row + 2 * kLanes * step + half),
                                     KnownTaps > 0 ? known_weights[t] : splat(weights[t]));
        }
        return sum;
      };
      const Words sum = hn::SaturatedAdd(hn::SaturatedAdd(sum_from(0), sum_from(1)), bias);
      store(hn::Min(hn::Max(hn::ShiftRightSame(sum, shift), low), high), to + half);
    }
  });
}

void filter_rounded_rows(std::span<Sample> out, std::span<const Sample* const> rows,
                         const std::int16_t* weights, const SumRounding& rounding) {
  static constexpr auto kByTaps = []<std::size_t... Taps>(std::index_sequence<Taps...>) {
    return std::array{rounded_rows_of<Taps>...};
  }
  (std::make_index_sequence<13>{});
  kByTaps[rows.size() < kByTaps.size() ? rows.size() : 0](out, rows, weights, rounding);
}

// A pattern has its quads in pairs, so its vectors have at most 256 bits.
using QuadTag = hn::CappedTag<std::int16_t, 16>;
using Quads = hn::Vec<QuadTag>;
constexpr QuadTag kQuads;
constexpr int kQuadsPerVector = hn::MaxLanes(kQuads) / 8;
using Loads = ColumnShape::Loads;

// Fills a vector with the inputs of one or two quads.
template <Loads How>
HWY_INLINE Quads load_quads(const Sample* lower, [[maybe_unused]] const Sample* upper) {
  if constexpr (How == Loads::common) return hn::LoadDup128(kQuads, lower);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  if constexpr (How == Loads::separate) {
    const hn::Half<QuadTag> half;
    return hn::Combine(kQuads, hn::LoadU(half, upper), hn::LoadU(half, lower));
  }
#endif
  return hn::LoadU(kQuads, lower);
}

template <ColumnShape Shape, bool MakesCodes>
HWY_INLINE void run_pattern(Sample* out, const Sample* in, const ColumnPattern& pattern,
                            const VectorRounding<QuadTag, MakesCodes>& round,
                            std::uintptr_t upcoming_row) {
  constexpr int kVectors = 4 / kQuadsPerVector;
  const hn::Repartition<std::int32_t, QuadTag> sums_tag;
  std::array<const Sample*, 4> starts{};
  for (int slot = 0; slot < 4; ++slot) starts[slot] = in + pattern.starts[slot];
  std::array<Quads, kVectors> shuffles;
  std::array<std::array<Quads, Shape.pairs>, kVectors> weights;
  for (int v = 0; v < kVectors; ++v) {
    const int first = 8 * kQuadsPerVector * v;
    shuffles[v] = hn::BitCast(
        kQuads, hn::LoadU(hn::Repartition<std::uint8_t, QuadTag>{}, &pattern.shuffle[2 * first]));
    for (int pair = 0; pair < Shape.pairs; ++pair)
      weights[v][pair] = hn::LoadU(kQuads, &pattern.weights[pair][first]);
  }
  const auto sums_of = [&](int v, std::ptrdiff_t input) HWY_ATTR {
    const Sample* lower = starts[Shape.loads == Loads::common ? 0 : kQuadsPerVector * v] + input;
    const Sample* upper = starts[kQuadsPerVector * (v + 1) - 1] + input;
    auto sums = hn::Zero(sums_tag);
    auto rest = hn::Zero(sums_tag);
    for (int pair = 0; pair < Shape.pairs; ++pair, lower += 2, upper += 2) {
      Quads samples = load_quads<Shape.loads>(lower, upper);
      if constexpr (Shape.loads != Loads::contiguous)
        samples = hn::TableLookupBytes(samples, shuffles[v]);
      sums = hn::ReorderWidenMulAccumulate(sums_tag, samples, weights[v][pair], sums, rest);
    }
    return round.start() + hn::RearrangeToOddPlusEven(sums, rest);
  };
  for (const auto [output, input] : pattern.runs) {
    if constexpr (MakesCodes) prefetch_ahead<32>(out + output);
    if constexpr (Shape.pairs > 4)
      hwy::Prefetch(reinterpret_cast<const char*>(upcoming_row + input * sizeof(Sample)));
    for (int v = 0; v < kVectors; v += 2) {
      const auto vector = [](int index) { return kVectors == 4 ? Shape.quad_in(index) : index; };
      Quads results = round(sums_of(vector(v), input), sums_of(vector(v + 1), input));
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
      if constexpr (Shape.quads == ColumnShape::Quads::neighbours)
        results.raw = _mm256_permute4x64_epi64(results.raw, 0xd8);
#endif
      hn::StoreU(results, kQuads, out + output + 4 * v);
    }
  }
}

template <std::size_t Shape, bool MakesCodes>
HWY_FLATTEN void run_patterns(Sample* out, const Sample* in, const ColumnFilter& filter,
                              const SumRounding& rounding) {
  const VectorRounding<QuadTag, MakesCodes> round{rounding};
  const std::uintptr_t upcoming_row =
      filter.upcoming_row != 0 ? filter.upcoming_row : reinterpret_cast<std::uintptr_t>(in);
  for (const ColumnPattern& pattern : filter.patterns)
    run_pattern<kColumnShapes[Shape]>(out, in, pattern, round, upcoming_row);
}

template <bool MakesCodes, std::size_t... Shapes>
constexpr auto pattern_kernels(std::index_sequence<Shapes...> /*all*/) {
  return std::array{run_patterns<Shapes, MakesCodes>...};
}

// A long filter has no pattern. Each output then fills a vector with its own products, and the
// vectors of four outputs are added across together.
HWY_FLATTEN void dot_products(std::span<Sample> out, const Sample* in, const ColumnFilter& filter,
                              const SumRounding& rounding) {
  constexpr hn::Full128<std::int16_t> kEight;
  constexpr hn::Full128<std::int32_t> kFour;
  constexpr hn::Full128<std::int64_t> kTwo;
  const std::size_t taps = filter.taps;
  const int* first = filter.first.data();
  const std::int16_t* weights = filter.weights.data();
  const auto products = [=](std::size_t x) HWY_ATTR {
    auto sums = hn::Zero(kFour);
    auto rest = sums;
    for (std::size_t t = 0; t < taps; t += 8)
      sums = hn::ReorderWidenMulAccumulate(kFour, hn::LoadU(kEight, in + first[x] + t),
                                           hn::LoadU(kEight, weights + x * taps + t), sums, rest);
    return hn::RearrangeToOddPlusEven(sums, rest);
  };
  const auto two_sums = [&](std::size_t x) HWY_ATTR {
    const auto a = products(x);
    const auto b = products(x + 1);
    return hn::BitCast(kTwo, hn::InterleaveLower(kFour, a, b) + hn::InterleaveUpper(kFour, a, b));
  };
  const VectorRounding<hn::Full128<std::int16_t>, true> round{rounding};
  const auto four_sums = [&](std::size_t x) HWY_ATTR {
    const auto a = two_sums(x);
    const auto b = two_sums(x + 2);
    return round.start() + hn::BitCast(kFour, hn::InterleaveLower(kTwo, a, b)) +
           hn::BitCast(kFour, hn::InterleaveUpper(kTwo, a, b));
  };
  for (std::size_t next = 0; next < out.size(); next += 8) {
    const std::size_t x = std::min(next, out.size() - 8);
    hn::StoreU(round(four_sums(x), four_sums(x + 4)), kEight, &out[x]);
  }
}

void filter_columns(std::span<Sample> out, const Sample* in, const ColumnFilter& filter,
                    const SumRounding& rounding) {
  if (out.size() < ColumnPattern::kOutputs) return scale_loops::columns(out, in, filter, rounding);
  if (filter.patterns.empty()) return dot_products(out, in, filter, rounding);
  constexpr std::make_index_sequence<kColumnShapes.size()> kAll;
  static constexpr std::array kByShape{pattern_kernels<false>(kAll), pattern_kernels<true>(kAll)};
  kByShape[rounding.makes_codes() ? 1 : 0][filter.shape](out.data(), in, filter, rounding);
}

}  // namespace

void install_scale(ScaleKernels& table) {
  table.columns = {filter_columns, Backend::highway};
  table.rows = {filter_rows, Backend::highway};
  table.rounded_rows = {filter_rounded_rows, Backend::highway};
  if constexpr (kWiderThanOrc) {
    table.columns_wide = {ForThisTarget<scale_loops::columns_wide>::run, Backend::highway};
    table.rows_wide = {ForThisTarget<scale_loops::rows_wide>::run, Backend::highway};
  }
}
#else
void install_scale(ScaleKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_scale, ScaleKernels)
#endif
