// A picture covers more pages of 4 KiB than the processor's TLB holds, so huge pages are faster.
#pragma once

#include <sys/mman.h>

#include <memory>

namespace itu {

inline constexpr std::size_t kHugePage = 2 << 20;

// This affects the whole huge pages within the memory, and works best before their first use.
inline void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, start, size) != nullptr)
    madvise(start, size / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace itu
