// Fetches a picture's bytes into the cache before a kernel needs them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace itu {

// Prefetches a picture's bytes about one row ahead. The processor's own prefetcher works badly when
// the rows of several planes are read in turn.
template <std::size_t Count>
[[gnu::always_inline]] inline void prefetch_ahead(const void* place) {
  constexpr std::size_t kDistance = 4096;
  for (std::size_t line = 0; line < Count; line += 64) {
    __builtin_prefetch(
        reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(place) + kDistance + line));
  }
}

}  // namespace itu
