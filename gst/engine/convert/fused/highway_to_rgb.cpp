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

// Each block has eight pixels, in two vectors. Those of the next block lie 16 pixels further on.
HWY_INLINE void store_pixels(Words early, Words late, std::byte* to) {
#if HWY_TARGET == HWY_AVX2
  // Whole vectors halve the number of stores.
  store(hn::ConcatLowerLower(kWords, late, early), to);
  store(hn::ConcatUpperUpper(kWords, late, early), to + 64);
#else
  store_blocks(kWords, early, to, 64);
  store_blocks(kWords, late, to + 16, 64);
#endif
}

template <bool FillerFirst>
class RgbMatrix {
 public:
  explicit RgbMatrix(const ToRgb32& to)
      : maps_{to.maps},
        offset_{hn::Set(kFloats, to.floats.offset)},
        luma_{hn::Set(kFloats, to.floats.coefficients[1][0])},
        first_{hn::Set(kFloats, to.floats.coefficients[0][1])},
        first_in_middle_{hn::Set(kFloats, to.floats.coefficients[1][1])},
        last_in_middle_{hn::Set(kFloats, to.floats.coefficients[1][2])},
        last_{hn::Set(kFloats, to.floats.coefficients[2][1])} {}

  // Writes the first or the last eight pixels of each block. `a` and `b` are the two chroma lines,
  // at the even pixels and at the odd ones. The lower bytes of the result hold the least fraction.
  template <bool IsLate, class Pass>
  HWY_INLINE Words write(Pass pass, Words luma, const VectorPair& a, const VectorPair& b,
                         std::byte* to) const {
    const Words zero = hn::Zero(kWords);
    const auto widened = [zero](Words chroma) HWY_ATTR {
      return IsLate ? hn::InterleaveUpper(kWords, zero, chroma)
                    : hn::InterleaveLower(kWords, zero, chroma);
    };
    const Words raised = hn::BitCast(kWords, hn::ShiftLeft<16>(hn::BitCast(kPairs, luma)));
    const Colours even = sums(pass, raised, widened(a.first), widened(b.first));
    const Colours odd = sums(pass, hn::OddEven(luma, zero), widened(a.second), widened(b.second));
    // One saturation clips the codes, and keeps every fraction that is small enough to matter.
    const Words first = saturated_bytes(even.first, odd.first);
    const Words middle = saturated_bytes(even.middle, odd.middle);
    const Words last = saturated_bytes(even.last, odd.last);
    const Words lower = FillerFirst ? with_filler<1>(first) : joined(first, middle);
    const Words upper = FillerFirst ? joined(middle, last) : with_filler<0>(last);
    store_pixels(hn::InterleaveLower(kWords, lower, upper),
                 hn::InterleaveUpper(kWords, lower, upper), to + (IsLate ? 32 : 0));
    return least_bytes(least_bytes(first, middle), last);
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
    const Words error_bound = splat(maps.floats.error_bound);
    const auto block = [&](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_a, const std::byte* from_b) HWY_ATTR {
      const VectorPair y = luma.two_in_blocks(from_y);
      const VectorPair a = chroma.phases(from_a);
      const VectorPair b = chroma.phases(from_b);
      const Words early = matrix.template write<false>(pass, y.first, a, b, to);
      const Words late = matrix.template write<true>(pass, y.second, a, b, to);
      return pass ||
             hn::AllTrue(kWords, least_bytes(least_bytes(early, late), error_bound) == error_bound);
    };
    constexpr std::size_t kStep = 2 * kLanes;
    const std::size_t width = row.size() / 4;
    using ChromaRow = InRow<2, kLanes, Reach::next, fetch_for(Chroma)>;
    for_each_step(width, block, OutRow<4, kStep>{row.data(), width},
                  InRow<SampleLoader<Luma>::kSize, kStep>{in[0].data, width},
                  ChromaRow{in[1].data, (width + 1) / 2}, ChromaRow{in[2].data, (width + 1) / 2});
  }
};

}  // namespace

void install_fused_to_rgb(FusedKernels& table) { table.to_rgb32 = for_element_types<ToRgb>; }
#else
void install_fused_to_rgb(FusedKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_fused_to_rgb, FusedKernels)
#endif
