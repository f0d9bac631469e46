// Gives a fused kernel its place in a picture's own rows, which have no margins. outer() suits any
// step, and inner() is quicker for the steps between the first and the last.
#pragma once

#include "engine/convert/fused/kernels.hpp"
#include "engine/dsp/prefetch.hpp"

namespace itu {

// The neighbour that a step needs from outside its own elements.
enum class Reach { none, previous, next };

// A kernel that runs down one plane is faster if it leaves prefetching to the processor.
enum class Fetch { ahead, on_demand };

// A line of samples is already in the cache.
constexpr Fetch fetch_for(ElementType type) {
  return type == ElementType::samples ? Fetch::on_demand : Fetch::ahead;
}

// A row of `count` elements of `Size` bytes, of which a step takes `Step`. Where a step would leave
// the row, it gets a copy in which the edge element is repeated.
template <std::size_t Size, std::size_t Step, Reach Needs = Reach::none, Fetch When = Fetch::ahead>
class InRow {
 public:
  InRow(const std::byte* data, std::size_t count) : data_{data}, count_{count} {}

  [[nodiscard, gnu::always_inline]] const std::byte* inner(std::size_t step) const {
    const std::byte* place = data_ + step * Step * Size;
    if constexpr (When == Fetch::ahead) prefetch_ahead<Step * Size>(place);
    return place;
  }

  [[gnu::always_inline]] const std::byte* outer(std::size_t step) {
    const std::size_t first = step * Step;
    const std::size_t left = count_ - first;
    const bool lacks_previous = Needs == Reach::previous && first == 0;
    if (left >= Step + (Needs == Reach::next ? 1 : 0) && !lacks_previous) return inner(step);
    const std::byte* from = data_ + first * Size;
    std::byte* to = &copy_[kMargin];
    std::memcpy(to - Size, first == 0 ? from : from - Size, Size);
    // A copy of constant size needs no call.
    if (left >= Step) std::memcpy(to, from, Step * Size);
    if (left < Step) std::memcpy(to, from, left * Size);
    for (std::size_t i = left; i <= Step; ++i)
      std::memcpy(to + i * Size, from + (left - 1) * Size, Size);
    return to;
  }

 private:
  // This keeps the copy aligned for any vector, and lets a vector start before it or end after it.
  static constexpr std::size_t kMargin = 64;

  const std::byte* data_;
  std::size_t count_;
  alignas(64) std::array<std::byte, Step * Size + 2 * kMargin> copy_;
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

  [[nodiscard, gnu::always_inline]] std::byte* inner(std::size_t step) const {
    std::byte* place = data_ + step * Step * Size;
    if constexpr (When == Fetch::ahead) prefetch_ahead<Step * Size>(place);
    return place;
  }
  [[gnu::always_inline]] std::byte* outer(std::size_t step) {
    return (step + 1) * Step <= count_ ? inner(step) : copy_.data();
  }

 private:
  std::byte* data_;
  std::size_t count_;
  alignas(64) std::array<std::byte, Step * Size> copy_;
};

// Calls `Kernel<type of luma, type of chroma>::run`.
template <template <ElementType, ElementType> class Kernel, class Out, class Map>
void for_element_types(Out out, const SourceLines& in, const Map& map) {
  using enum ElementType;
  if (in[0].type == bytes) return Kernel<bytes, samples>::run(out, in, map);
  if (in[0].type == samples) return Kernel<samples, samples>::run(out, in, map);
  (in[1].type == words ? Kernel<words, words>::run : Kernel<words, samples>::run)(out, in, map);
}

}  // namespace itu
