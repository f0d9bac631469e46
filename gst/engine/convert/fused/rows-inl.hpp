// Steps a fused kernel along a picture's own rows, which have no margins. Highway includes this
// file once for each instruction set.
#if defined(ITU_HIGHWAY_ROWS) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_HIGHWAY_ROWS
#undef ITU_HIGHWAY_ROWS
#else
#define ITU_HIGHWAY_ROWS
#endif

#include "engine/convert/fused/rows.hpp"
#include "engine/convert/kernels/narrow-inl.hpp"

#if ITU_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {

// Runs `block` with the place in each row, for each step of two vectors of `width` elements.
template <class Block, class... Rows>
HWY_INLINE void for_each_step(std::size_t width, const Block& block, Rows&&... rows) {
  const std::size_t last = (width - 1) / (2 * kLanes);
  for (std::size_t edge = 0;; edge = last) {
    run_exactly(block, rows.outer(edge)...);
    if (edge == last) return;
    for (std::size_t step = 1; step < last; ++step) run_exactly(block, rows.inner(step)...);
  }
}

// Loads the elements of a SourceLine as samples.
template <ElementType Kind>
class SampleLoader {
 public:
  static constexpr std::size_t kSize = Kind == ElementType::bytes ? 1 : 2;

  explicit SampleLoader(const SourceLine& source)
      : limit_{splat((1 << source.depth) - 1)}, to_top_{splat(1 << (16 - source.depth))} {}

  [[nodiscard]] HWY_INLINE Words codes(Words words) const { return unsigned_min(words, limit_); }
  [[nodiscard]] HWY_INLINE Words samples(Words words) const {
    return Kind == ElementType::words ? flip_sign(codes(words) * to_top_) : words;
  }
  [[nodiscard]] HWY_INLINE Words one(const std::byte* from) const { return samples(load(from)); }
  [[nodiscard]] HWY_INLINE VectorPair two(const std::byte* from) const {
    if constexpr (Kind == ElementType::bytes) return from_bytes(hn::BitCast(kBytes, load(from)));
    return {one(from), one(from + kVectorBytes)};
  }
  // Each block gets 16 successive samples, of which the first vector has the first eight.
  [[nodiscard]] HWY_INLINE VectorPair two_in_blocks(const std::byte* from) const {
    if constexpr (Kind == ElementType::bytes) return from_bytes_in_blocks(load(from));
    return {samples(load_blocks(kWords, from, 32)), samples(load_blocks(kWords, from + 16, 32))};
  }
  // Chroma at the even pixels and at the odd ones.
  [[nodiscard]] HWY_INLINE VectorPair phases(const std::byte* from) const {
    if constexpr (Kind == ElementType::samples) {
      return {load(from), hn::ShiftRight<1>(load(from)) + hn::ShiftRight<1>(load(from + 2))};
    }
    const auto raised = [&](const std::byte* at)
                            HWY_ATTR { return as_unsigned(codes(load(at)) * to_top_); };
    return {one(from), flip_sign(as_words(hn::AverageRound(raised(from), raised(from + 2))))};
  }

 private:
  Words limit_;
  Words to_top_;
};

}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
