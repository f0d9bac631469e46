// Tests that nothing is allocated for each frame. This program replaces operator new, which lets it
// count the plugin's allocations.
#include <atomic>
#include <bit>
#include <cstdlib>
#include <new>

#include "support/conversions.hpp"

namespace {

std::atomic<std::size_t> allocated_bytes;

void* counted_alloc(std::size_t size, std::size_t alignment) {
  allocated_bytes += size + 1;
  void* memory = std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
  if (memory == nullptr) throw std::bad_alloc{};
  return memory;
}

}  // namespace

void* operator new(std::size_t size) { return counted_alloc(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return counted_alloc(size, static_cast<std::size_t>(alignment));
}
// A sanitizer has its own further operators, which would not call the ones above.
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept try {
  return operator new(size);
} catch (const std::bad_alloc&) {
  return nullptr;
}
void* operator new[](std::size_t size, std::align_val_t alignment) {
  return operator new(size, alignment);
}
void operator delete[](void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

namespace {

using namespace support;

TEST(allocation, frames_after_the_first_allocate_nothing) {
  const std::array<std::array<const char*, 3>, 6> cases{
      {{"ituconvert", "v210", "I420,colorimetry=bt709"},
       {"ituconvert dither=bayer", "I420", "BGRx,colorimetry=1:1:5:7"},
       {"ituconvert chroma-filter=halfband n-threads=3", "ARGB64", "NV12"},
       {"ituconvert", "Y41B", "v216"},
       {"ituconvert", "I422_10LE", "BGRx"},
       {"itusystem", "UYVY", "UYVY"}}};
  for (const auto& [element, in, out] : cases) {
    set_context(element);
    const std::size_t at_start = allocated_bytes;
    Harness harness{element, caps(in, 720, 576, "framerate=50/1"),
                    formatted("video/x-raw,format={}", out)};
    const auto frame = blank_buffer(harness.input_info().size, 77);
    const auto output_address = [&] {
      const Owned<GstBuffer> output = harness.push(frame.get());
      return std::bit_cast<std::uintptr_t>(output.get());
    };
    const std::uintptr_t first = output_address();
    const std::size_t after_one = allocated_bytes;
    EXPECT(first != 0 && after_one > at_start);
    // The pool gives the same buffer again.
    for (int i = 0; i < 3; ++i) EXPECT(output_address() == first);
    EXPECT_EQ(allocated_bytes - after_one, 0);
  }
}

TEST(allocation, working_memory_does_not_grow_with_height) {
  const auto bytes_for = [](int width, int height) {
    const std::size_t at_start = allocated_bytes;
    Harness harness{"ituconvert n-threads=2",
                    caps("I420", width, height,
                         "colorimetry=bt2020,chroma-site=jpeg,interlace-mode=interleaved"),
                    "video/x-raw,format=NV12,colorimetry=bt709"};
    EXPECT(harness.push_blank());
    return static_cast<double>(allocated_bytes - at_start);
  };
  bytes_for(256, 100);
  EXPECT_NEAR(bytes_for(256, 9000) / bytes_for(256, 100), 1, 0.01);
  EXPECT(bytes_for(9000, 100) / bytes_for(256, 100) > 2);
}

}  // namespace
