// The fused kernel that changes the matrix of v210. Each 128-bit block keeps its group throughout,
// so no code moves between blocks.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/fused/highway_v210.cpp"
#include <hwy/foreach_target.h>

#include "engine/convert/fused/kernels.hpp"
#include "engine/convert/kernels/paired-inl.hpp"
#include "engine/image/kernels/v210-inl.hpp"
#include "engine/image/v210.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

// The 16 bytes that start one word into a group hold the chroma that follows each of its pairs.
constexpr std::size_t kNextChromaBytes = 4;
alignas(16) constexpr ByteTable kNextChroma{1,  2,  4,  5,  6,       7,       9,       10,
                                            12, 13, 14, 15, kNoByte, kNoByte, kNoByte, kNoByte};
static_assert(V210Matrix::kScaleBits == 4, "the gains below put each code at bit 4");
alignas(16) constexpr Gains kChromaToScale{16, 1, 4, 16, 1, 4};
alignas(16) constexpr Gains kNextChromaToScale{4, 16, 1, 4, 16, 1};
// These are the words that hold the fractions of a group's three pairs.
alignas(16) constexpr Gains kFractionWords{1, 0, 1, 0, 1, 0};

class GroupMatrix {
 public:
  explicit GroupMatrix(const std::array<PairedMap, 3>& maps)
      : luma_{maps[0]},
        cb_{maps[1]},
        cr_{maps[2]},
        luma_limits_{splat(maps[0].exact.limits.low), splat(maps[0].exact.limits.high)},
        chroma_limits_{splat(maps[1].exact.limits.low), splat(maps[1].exact.limits.high)} {}

  struct Result {
    Words groups;
    Words least;  // The lower words hold the least fraction.
  };

  template <bool IsExact>
  [[nodiscard]] HWY_INLINE Result convert(const std::byte* from) const {
    const Words groups = load(from);
    const Words mask = splat(0x3ff << V210Matrix::kScaleBits);
    const Words chroma = v210_fields<kChromaFromGroup, kChromaToScale>(groups) & mask;
    const Words next =
        v210_fields<kNextChroma, kNextChromaToScale>(load(from + kNextChromaBytes)) & mask;
    const Words between = as_words(hn::AverageRound(as_unsigned(chroma), as_unsigned(next)));
    const Words even = luma_.sum<IsExact>({chroma});
    const Words odd = luma_.sum<IsExact>({between});
    const Words cb = cb_.sum<IsExact>({chroma});
    const Words cr = cr_.sum<IsExact>({chroma});
    const Words luma =
        as_words(hn::ShiftRight<6>(as_unsigned(v210_fields<kLumaFromGroup, kLumaToTop>(groups))));
    return {v210_groups(clipped(luma + upper_words(even, odd), luma_limits_),
                        clipped(upper_words(cb, cr), chroma_limits_)),
            unsigned_min(unsigned_min(even, odd), unsigned_min(cb, cr))};
  }

 private:
  HWY_INLINE static Words clipped(Words codes, const VectorPair& limits) {
    return hn::Min(hn::Max(codes, limits.first), limits.second);
  }

  PairedVectors<1> luma_;
  PairedVectors<1> cb_;
  PairedVectors<1> cr_;
  VectorPair luma_limits_;
  VectorPair chroma_limits_;
};

HWY_FLATTEN void v210_matrix(std::byte* out, const std::byte* in, std::size_t width,
                             const V210Matrix& matrix) {
  constexpr std::size_t kStepBytes = 2 * kVectorBytes;
  constexpr std::size_t kStepPixels = kStepBytes / v210::kGroupBytes * v210::kGroupPixels;
  const auto& maps = matrix.maps;
  const GroupMatrix kernel{maps};
  const Words error_bound =
      splat(std::max({maps[0].error_bound, maps[1].error_bound, maps[2].error_bound})) *
      hn::LoadDup128(kWords, kFractionWords.data());
  // The kernel may work in place, so an uncertain estimate must store nothing.
  const auto block = [&](auto pass, std::byte* to, const std::byte* from) HWY_ATTR {
    const auto a = kernel.convert<decltype(pass)::value>(from);
    const auto b = kernel.convert<decltype(pass)::value>(from + kVectorBytes);
    if (!is_certain(pass, unsigned_min(a.least, b.least), error_bound)) return false;
    store(VectorPair{a.groups, b.groups}, to);
    return true;
  };
  for (; width > kStepPixels; width -= kStepPixels, in += kStepBytes, out += kStepBytes) {
    prefetch_ahead<kStepBytes>(in);
    prefetch_ahead<kStepBytes>(out);
    run_exactly(block, out, in);
  }

  // The last step works on a copy, in which the last Cb and Cr are repeated.
  alignas(64) std::array<std::byte, kStepBytes + kNextChromaBytes> last{};
  const std::size_t bytes = v210::bytes_for(width);
  std::memcpy(last.data(), in, bytes);
  const std::size_t last_pair = (width - 1) / 2 * 4;
  for (const std::size_t chroma : {last_pair, last_pair + 2})
    v210::set_code(last.data(), chroma + 4, v210::code_at(in, chroma));
  run_exactly(block, last.data(), static_cast<const std::byte*>(last.data()));
  for (std::size_t i = v210::codes_for(width); i % v210::kGroupCodes != 0; ++i)
    v210::set_code(last.data(), i, 0);
  std::memcpy(out, last.data(), bytes);
}

}  // namespace

void install_fused_v210(FusedKernels& table) { table.v210_matrix = v210_matrix; }
#else
void install_fused_v210(FusedKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_fused_v210, FusedKernels)
#endif
