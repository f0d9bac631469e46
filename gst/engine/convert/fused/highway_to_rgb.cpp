// The fused kernel from Y'CbCr to 32-bit RGB. It makes its estimates in floats, where a term costs
// one instruction. Each 128-bit block keeps its own 16 pixels, so nothing moves between blocks.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/fused/highway_to_rgb.cpp"
#include <hwy/foreach_target.h>

#include "engine/convert/fused/rows-inl.hpp"
#include "engine/convert/kernels/paired-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

constexpr hn::ScalableTag<float> kFloats;
using Floats = hn::Vec<hn::ScalableTag<float>>;

// Highway's own conversion spends more instructions on overflow, which cannot happen here.
HWY_INLINE Pairs to_integers(Floats v) {
#if HWY_TARGET <= HWY_AVX3
  return Pairs{_mm512_cvtps_epi32(v.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Pairs{_mm256_cvtps_epi32(v.raw)};
#elif HWY_TARGET == HWY_SSE4
  return Pairs{_mm_cvtps_epi32(v.raw)};
#else
  return hn::NearestInt(v);
#endif
}

// Each block gets a's eight words and then b's, saturated to signed bytes. Highway 1.0 lacks this
// operation.
HWY_INLINE Words saturated_bytes(Pairs a, Pairs b) {
#if HWY_TARGET <= HWY_AVX3
  return Words{_mm512_packs_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Words{_mm256_packs_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_SSE4
  return Words{_mm_packs_epi16(a.raw, b.raw)};
#else
  constexpr hn::ScalableTag<std::int8_t> kSigned;
  constexpr hn::Half<hn::ScalableTag<std::int8_t>> kHalf;
  return hn::BitCast(kWords, hn::Combine(kSigned, hn::DemoteTo(kHalf, hn::BitCast(kWords, b)),
                                         hn::DemoteTo(kHalf, hn::BitCast(kWords, a))));
#endif
}

HWY_INLINE Words least_bytes(Words a, Words b) {
  return hn::BitCast(kWords, hn::Min(hn::BitCast(kBytes, a), hn::BitCast(kBytes, b)));
}

// Takes the codes of four even and four odd pixels, and puts them in order in one byte of the
// words.
template <std::size_t Byte>
alignas(16) constexpr ByteTable kCodesInOrder = [] {
  ByteTable table{};
  table.fill(kNoByte);
  for (std::size_t x = 0; x < 8; ++x) table[2 * x + Byte] = x % 2 * 8 + x / 2 * 2 + 1;
  return table;
}();

// The sums of the three colour bytes, in the order of storage.
struct Colours {
  Pairs first;
  Pairs middle;
  Pairs last;
};

// Each block has the lower and the upper halves of eight pixels. Those of the next block lie 16
// pixels further on.
HWY_INLINE void store_pixels(Words lower, Words upper, std::byte* to) {
#if HWY_TARGET <= HWY_AVX3
  const Words lanes = hn::Iota(kWords, 0);
  const Words order = hn::ShiftRight<1>(lanes) + hn::ShiftLeft<5>(lanes & splat(1));
  for (const int half : {0, 1}) {
    const __m512i pixels =
        _mm512_permutex2var_epi16(lower.raw, (order + splat(16 * half)).raw, upper.raw);
    constexpr hn::Half<decltype(kBytes)> kHalf;
    auto* bytes = reinterpret_cast<std::uint8_t*>(to) + std::ptrdiff_t{128} * half;
    hn::StoreU(hn::LowerHalf(kHalf, Bytes{pixels}), kHalf, bytes);
    hn::StoreU(hn::UpperHalf(kHalf, Bytes{pixels}), kHalf, bytes + 64);
  }
#else
  const auto [early, late] = interleave_blocks(lower, upper);
#if HWY_TARGET == HWY_AVX2
  // Whole vectors halve the number of stores.
  store(hn::ConcatLowerLower(kWords, late, early), to);
  store(hn::ConcatUpperUpper(kWords, late, early), to + 64);
#else
  store(VectorPair{early, late}, to);
#endif
#endif
}

// Each lane has a sample of the two chroma lines in its upper word, and zero in the lower.
struct ChromaLanes {
  Words a;
  Words b;
};

template <bool FillerFirst>
class RgbMatrix {
 public:
  explicit RgbMatrix(const ToRgb32& to)
      : maps_{to.maps},
        error_bound_{splat(to.floats.error_bound)},
        offset_{hn::Set(kFloats, to.floats.offset)},
        luma_{hn::Set(kFloats, to.floats.coefficients[1][0])},
        first_{hn::Set(kFloats, to.floats.coefficients[0][1])},
        first_in_middle_{hn::Set(kFloats, to.floats.coefficients[1][1])},
        last_in_middle_{hn::Set(kFloats, to.floats.coefficients[1][2])},
        last_{hn::Set(kFloats, to.floats.coefficients[2][1])} {}

  // Writes eight pixels of each block. The lower bytes of the result hold the least fraction.
  template <class Pass>
  HWY_INLINE Words write(Pass pass, Words luma, ChromaLanes at_even, ChromaLanes at_odd,
                         std::byte* to) const {
    const Words raised = hn::BitCast(kWords, hn::ShiftLeft<16>(hn::BitCast(kPairs, luma)));
    const Colours even = sums(pass, raised, at_even.a, at_even.b);
    const Colours odd = sums(pass, hn::OddEven(luma, hn::Zero(kWords)), at_odd.a, at_odd.b);
    // One saturation clips the codes, and keeps every fraction that is small enough to matter.
    const Words first = saturated_bytes(even.first, odd.first);
    const Words middle = saturated_bytes(even.middle, odd.middle);
    const Words last = saturated_bytes(even.last, odd.last);
    const Words lower = FillerFirst ? with_filler<1>(first) : joined(first, middle);
    const Words upper = FillerFirst ? joined(middle, last) : with_filler<0>(last);
    store_pixels(lower, upper, to);
    return least_bytes(least_bytes(first, middle), last);
  }

  // Takes the results of write().
  template <class Pass>
  [[nodiscard]] HWY_INLINE bool are_certain(Pass pass, Words early, Words late) const {
    return pass ||
           hn::AllTrue(kWords, least_bytes(least_bytes(early, late), error_bound_) == error_bound_);
  }

 private:
  // Each lane has one sample of a pixel, in its upper word.
  template <class Pass>
  [[nodiscard]] HWY_INLINE Colours sums(Pass /*pass*/, Words y, Words a, Words b) const {
    const auto real = [](Words v)
                          HWY_ATTR { return hn::ConvertTo(kFloats, hn::BitCast(kPairs, v)); };
    const Floats grey = hn::MulAdd(real(y), luma_, offset_);
    const Pairs first = to_integers(hn::MulAdd(real(a), first_, grey));
    const Pairs middle = to_integers(
        hn::MulAdd(real(b), last_in_middle_, hn::MulAdd(real(a), first_in_middle_, grey)));
    const Pairs last = to_integers(hn::MulAdd(real(b), last_, grey));
    if constexpr (!Pass::value) return {first, middle, last};
    const Pairs bias = hn::Set(kPairs, FloatMaps::kMiddleCode << 16);
    const auto exact = [bias](const NarrowMap& map, Pairs estimates, auto... terms) HWY_ATTR {
      return corrected(map.exact, std::array{odd_words(terms)...}, estimates + bias) - bias;
    };
    return {exact(maps_[0], first, y, a), exact(maps_[1], middle, y, a, b),
            exact(maps_[2], last, y, b)};
  }

  // These two make pairs of bytes, and add the middle code back.
  HWY_INLINE static Words joined(Words lower, Words upper) {
    return (shuffle_bytes<kCodesInOrder<0>>(lower) | shuffle_bytes<kCodesInOrder<1>>(upper)) ^
           splat(0x8080);
  }
  template <std::size_t Byte>
  HWY_INLINE static Words with_filler(Words codes) {
    return shuffle_bytes<kCodesInOrder<Byte>>(codes) ^ splat(Byte == 0 ? 0xff80 : 0x80ff);
  }

  const std::array<NarrowMap, 3>& maps_;
  Words error_bound_;
  Floats offset_;
  Floats luma_;
  Floats first_;
  Floats first_in_middle_;
  Floats last_in_middle_;
  Floats last_;
};

template <ElementType Luma, ElementType Chroma>
struct ToRgb {
  static void run(std::span<std::byte> row, const SourceLines& in, const ToRgb32& to) {
    (to.filler_first ? run_as<true> : run_as<false>)(row, in, to);
  }

  template <bool FillerFirst>
  HWY_FLATTEN static void run_as(std::span<std::byte> row, const SourceLines& in,
                                 const ToRgb32& maps) {
    const RgbMatrix<FillerFirst> matrix{maps};
    const SampleLoader<Luma> luma{in[0]};
    const SampleLoader<Chroma> chroma{in[1]};
    const auto block = [&](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_a, const std::byte* from_b) HWY_ATTR {
      const VectorPair y = luma.two_in_blocks(from_y);
      const VectorPair a = chroma.phases(from_a);
      const VectorPair b = chroma.phases(from_b);
      const auto [even_a, odd_a] = std::array{interleave_blocks(hn::Zero(kWords), a.first),
                                              interleave_blocks(hn::Zero(kWords), a.second)};
      const auto [even_b, odd_b] = std::array{interleave_blocks(hn::Zero(kWords), b.first),
                                              interleave_blocks(hn::Zero(kWords), b.second)};
      const Words early =
          matrix.write(pass, y.first, {even_a.first, even_b.first}, {odd_a.first, odd_b.first}, to);
      const Words late = matrix.write(pass, y.second, {even_a.second, even_b.second},
                                      {odd_a.second, odd_b.second}, to + 32);
      return matrix.are_certain(pass, early, late);
    };
    constexpr std::size_t kStep = 2 * kLanes;
    const std::size_t width = row.size() / 4;
    using ChromaRow = InRow<2, kLanes, Reach::next, fetch_for(Chroma)>;
    for_each_step(width, block, OutRow<4, kStep>{row.data(), width},
                  InRow<SampleLoader<Luma>::kSize, kStep>{in[0].data, width},
                  ChromaRow{in[1].data, (width + 1) / 2}, ChromaRow{in[2].data, (width + 1) / 2});
  }
};

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
// Multiplies unsigned bytes by signed ones, and adds each two products. Highway 1.0 lacks this.
HWY_INLINE Words byte_products(Words weights, Words values) {
#if HWY_TARGET <= HWY_AVX3
  return Words{_mm512_maddubs_epi16(weights.raw, values.raw)};
#else
  return Words{_mm256_maddubs_epi16(weights.raw, values.raw)};
#endif
}

template <bool FillerFirst, bool IsSwapped>
HWY_FLATTEN void semi_planar_as(std::span<std::byte> row, const SemiPlanarRow& in,
                                const ToRgb32& maps) {
  const RgbMatrix<FillerFirst> matrix{maps};
  const Words weights = splat(in.weights[0] | in.weights[1] << 8);
  // Each lane gets half of a sample of both components.
  const auto halves = [weights](const std::byte* upper, const std::byte* lower) HWY_ATTR {
    const Bytes a = hn::BitCast(kBytes, load(upper) ^ splat(0x8080));
    const Bytes b = hn::BitCast(kBytes, load(lower) ^ splat(0x8080));
    return VectorPair{
        byte_products(weights, hn::BitCast(kWords, hn::InterleaveLower(kBytes, a, b))),
        byte_products(weights, hn::BitCast(kWords, hn::InterleaveUpper(kBytes, a, b)))};
  };
  const auto apart = [](Words both) HWY_ATTR {
    const Words first = hn::BitCast(kWords, hn::ShiftLeft<16>(hn::BitCast(kPairs, both)));
    const Words second = both & hn::BitCast(kWords, hn::Set(kPairs, -65536));
    return IsSwapped ? ChromaLanes{second, first} : ChromaLanes{first, second};
  };
  const auto block = [&](auto pass, std::byte* to, const std::byte* from_y, const std::byte* upper,
                         const std::byte* lower) HWY_ATTR {
    const VectorPair y = from_bytes_in_blocks(load(from_y));
    const VectorPair own = halves(upper, lower);
    const VectorPair next = halves(upper + 2, lower + 2);
    const Words early = matrix.write(pass, y.first, apart(own.first + own.first),
                                     apart(own.first + next.first), to);
    const Words late = matrix.write(pass, y.second, apart(own.second + own.second),
                                    apart(own.second + next.second), to + 32);
    return matrix.are_certain(pass, early, late);
  };
  constexpr std::size_t kStep = 2 * kLanes;
  const std::size_t width = row.size() / 4;
  const std::size_t pairs = (width + 1) / 2;
  for_each_step(width, block, OutRow<4, kStep>{row.data(), width}, InRow<1, kStep>{in.luma, width},
                InRow<2, kLanes, Reach::next, Fetch::on_demand>{in.chroma[0], pairs},
                InRow<2, kLanes, Reach::next>{in.chroma[1], pairs});
}

void semi_planar_to_rgb32(std::span<std::byte> row, const SemiPlanarRow& in, const ToRgb32& to) {
  if (to.filler_first)
    return (in.is_swapped ? semi_planar_as<true, true> : semi_planar_as<true, false>)(row, in, to);
  (in.is_swapped ? semi_planar_as<false, true> : semi_planar_as<false, false>)(row, in, to);
}
#endif

}  // namespace

void install_fused_to_rgb(FusedKernels& table) {
  table.to_rgb32 = for_element_types<ToRgb>;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  table.semi_planar_to_rgb32 = {semi_planar_to_rgb32, Backend::highway};
#endif
}
#else
void install_fused_to_rgb(FusedKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_fused_to_rgb, FusedKernels)
#endif
