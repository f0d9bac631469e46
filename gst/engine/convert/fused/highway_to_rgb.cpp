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

// Each lane has one sample of a pixel, in its upper word.
struct Pixels {
  Words luma;
  Words first;
  Words last;
};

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

  // Writes eight pixels for each block. The lower bytes of the result hold the least fraction.
  template <class Pass>
  HWY_INLINE Words write(Pass pass, Words luma, VectorPair first, VectorPair last,
                         std::byte* to) const {
    const auto raised = hn::BitCast(kWords, hn::ShiftLeft<16>(hn::BitCast(kPairs, luma)));
    const auto even = sums(pass, {raised, first.first, last.first});
    const auto odd = sums(pass, {hn::OddEven(luma, hn::Zero(kWords)), first.second, last.second});
    // One saturation clips the codes, and keeps every fraction that is small enough to matter.
    const std::array bytes{saturated_bytes(even[0], odd[0]), saturated_bytes(even[1], odd[1]),
                           saturated_bytes(even[2], odd[2])};
    const VectorPair pixels =
        FillerFirst ? interleave_blocks(with_filler<1>(bytes[0]), joined(bytes[1], bytes[2]))
                    : interleave_blocks(joined(bytes[0], bytes[1]), with_filler<0>(bytes[2]));
    store_blocks(kWords, pixels.first, to, 64);
    store_blocks(kWords, pixels.second, to + 16, 64);
    return least_bytes(least_bytes(bytes[0], bytes[1]), bytes[2]);
  }

 private:
  template <class Pass>
  [[nodiscard]] HWY_INLINE std::array<Pairs, 3> sums(Pass /*pass*/, const Pixels& x) const {
    const auto real = [](Words v)
                          HWY_ATTR { return hn::ConvertTo(kFloats, hn::BitCast(kPairs, v)); };
    const Floats grey = hn::MulAdd(real(x.luma), luma_, offset_);
    const Floats first = real(x.first);
    const Floats last = real(x.last);
    const std::array estimates{
        to_integers(hn::MulAdd(first, first_, grey)),
        to_integers(hn::MulAdd(last, last_in_middle_, hn::MulAdd(first, first_in_middle_, grey))),
        to_integers(hn::MulAdd(last, last_, grey))};
    if constexpr (!Pass::value) return estimates;
    const Pairs middle = hn::Set(kPairs, FloatMaps::kMiddleCode << 16);
    const auto exact = [&](std::size_t m, auto... terms) HWY_ATTR {
      return corrected(maps_[m].exact, std::array{odd_words(terms)...}, estimates[m] + middle) -
             middle;
    };
    return {exact(0, x.luma, x.first), exact(1, x.luma, x.first, x.last), exact(2, x.luma, x.last)};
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
    // Gives the even and the odd pixels' chroma, for the first eight pixels and for the last eight.
    const auto widened = [&](const std::byte* from) HWY_ATTR {
      const VectorPair phases = chroma.phases(from);
      const VectorPair even = interleave_blocks(hn::Zero(kWords), phases.first);
      const VectorPair odd = interleave_blocks(hn::Zero(kWords), phases.second);
      return std::array{VectorPair{even.first, odd.first}, VectorPair{even.second, odd.second}};
    };
    const auto block = [&](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_a, const std::byte* from_b) HWY_ATTR {
      const VectorPair y = luma.two_in_blocks(from_y);
      const auto a = widened(from_a);
      const auto b = widened(from_b);
      const Words early = matrix.write(pass, y.first, a[0], b[0], to);
      const Words late = matrix.write(pass, y.second, a[1], b[1], to + 32);
      return pass ||
             hn::AllTrue(kWords, least_bytes(least_bytes(early, late), error_bound) == error_bound);
    };
    constexpr std::size_t kStep = 2 * kLanes;
    const std::size_t width = row.size() / 4;
    using ChromaRow = InRow<2, kLanes, Reach::next>;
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
