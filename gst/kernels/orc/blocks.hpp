// An ORC program is short, so most kernels are several of them with scratch lines in between.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace itu::orc {

// Bounds the scratch lines, which are on the stack.
inline constexpr std::size_t kBlock = 2048;

template <class T, std::size_t Count = kBlock>
struct alignas(64) Scratch : std::array<T, Count> {};

// Calls `work(first, count)` for each block of `size` elements.
template <class Work>
void in_blocks(std::size_t size, Work work) {
  for (std::size_t first = 0; first < size; first += kBlock) {
    work(first, static_cast<int>(std::min(kBlock, size - first)));
  }
}

}  // namespace itu::orc
