// Steps a fused kernel along a picture's own rows, which have no margins. Highway includes this
// file once for each instruction set.
#if defined(ITU_HIGHWAY_ROWS) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_HIGHWAY_ROWS
#undef ITU_HIGHWAY_ROWS
#else
#define ITU_HIGHWAY_ROWS
#endif

#include "engine/convert/fused/kernels.hpp"
#include "engine/convert/kernels/narrow-inl.hpp"

#if ITU_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {

// The neighbour that a step needs from outside its own elements.
enum class Reach { none, previous, next };

// A kernel that runs down one plane is faster if it leaves prefetching to the processor.
enum class Fetch { ahead, on_demand };

// A row of `count` elements of `Size` bytes, of which a step takes `Step`. Where a step would leave
// the row, it gets a copy in which the edge element is repeated.
template <std::size_t Size, std::size_t Step, Reach Needs = Reach::none, Fetch When = Fetch::ahead>
class InRow {
 public:
  InRow(const std::byte* data, std::size_t count) : data_{data}, count_{count} {}

  [[nodiscard]] HWY_INLINE const std::byte* inner(std::size_t step) const {
    const std::byte* place = data_ + step * Step * Size;
    if constexpr (When == Fetch::ahead) prefetch_ahead<Step * Size>(place);
    return place;
  }

  HWY_INLINE const std::byte* outer(std::size_t step) {
    const std::size_t first = step * Step;
    const std::size_t left = count_ - first;
    const bool lacks_previous = Needs == Reach::previous && first == 0;
    if (left >= Step + (Needs == Reach::next ? 1 : 0) && !lacks_previous) return inner(step);
    const std::byte* from = data_ + first * Size;
    std::byte* to = &copy_[kVectorBytes];
    std::memcpy(to - Size, first == 0 ? from : from - Size, Size);
    // A copy of constant size needs no call.
    if (left >= Step) std::memcpy(to, from, Step * Size);
    if (left < Step) std::memcpy(to, from, left * Size);
    for (std::size_t i = left; i <= Step; ++i)
      std::memcpy(to + i * Size, from + (left - 1) * Size, Size);
    return to;
  }

 private:
  const std::byte* data_;
  std::size_t count_;
  alignas(64) std::array<std::byte, Step * Size + 2 * kVectorBytes> copy_;
};

template <std::size_t Size, std::size_t Step, Fetch When = Fetch::ahead>
class OutRow {
 public:
  OutRow(void* data, std::size_t count) : data_{static_cast<std::byte*>(data)}, count_{count} {}
  OutRow(const OutRow&) = delete;
  OutRow& operator=(const OutRow&) = delete;
  ~OutRow() {
    const std::size_t rest = count_ % Step;
    if (rest != 0) std::memcpy(data_ + (count_ - rest) * Size, copy_.data(), rest * Size);
  }

  [[nodiscard]] HWY_INLINE std::byte* inner(std::size_t step) const {
    std::byte* place = data_ + step * Step * Size;
    if constexpr (When == Fetch::ahead) prefetch_ahead<Step * Size>(place);
    return place;
  }
  HWY_INLINE std::byte* outer(std::size_t step) {
    return (step + 1) * Step <= count_ ? inner(step) : copy_.data();
  }

 private:
  std::byte* data_;
  std::size_t count_;
  alignas(64) std::array<std::byte, Step * Size> copy_;
};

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
  [[nodiscard]] HWY_INLINE Words one(const std::byte* from) const {
    return Kind == ElementType::words ? flip_sign(codes(load(from)) * to_top_) : load(from);
  }
  [[nodiscard]] HWY_INLINE VectorPair two(const std::byte* from) const {
    if constexpr (Kind == ElementType::bytes) return from_bytes(hn::BitCast(kBytes, load(from)));
    return {one(from), one(from + kVectorBytes)};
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

// Calls `Kernel<type of luma, type of chroma>::run`.
template <template <ElementType, ElementType> class Kernel, class Out, class Map>
void for_element_types(Out out, const SourceLines& in, const Map& map) {
  using enum ElementType;
  if (in[0].type == bytes) return Kernel<bytes, samples>::run(out, in, map);
  if (in[0].type == samples) return Kernel<samples, samples>::run(out, in, map);
  (in[1].type == words ? Kernel<words, words>::run : Kernel<words, samples>::run)(out, in, map);
}

}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
