// What the ORC kernels share. An ORC program can hold only a few instructions, so most kernels run
// several programs, with scratch lines between them.
#pragma once

#include <orc/orc.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <mutex>
#include <span>

namespace itu::orc {

// Runs the set-up function of each .orc file, once. ORC cannot compile in two threads at the same
// time, so this takes the lock under which stock elements compile their programs.
template <void (*... SetUp)()>
void compile_programs() {
  static std::once_flag compiled;
  std::call_once(compiled, [] {
    orc_once_mutex_lock();
    (SetUp(), ...);
    orc_once_mutex_unlock();
  });
}

template <class T>
int length(std::span<T> line) {
  return static_cast<int>(line.size());
}

// The most elements in a scratch line. It keeps those lines small enough for the stack.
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
