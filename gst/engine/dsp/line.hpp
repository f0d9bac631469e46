// Lines are what kernels read and write. A line holds one component of one row, in memory of our
// own.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>

#include "engine/standard/quantization.hpp"

namespace itu {

// A code of any depth, shifted to the top of 16 bits, minus 32768. Zero is then mid-scale, and the
// low bits are free to hold the extra precision that a filter adds.
using Sample = std::int16_t;

// A sample whose extra precision no longer fits 16 bits. The double always holds a whole number.
using WideSample = double;

// Adding this to a double below 65536 leaves its whole part in the third 16-bit word of the result,
// and the top 16 bits of its fraction in the second word.
inline constexpr double kCodeExtractionBias = 1 << 20;

// The largest width or height of a picture, in pixels.
inline constexpr int kMaxDimension = 16384;

// Every line has this many elements before and after it. Filters repeat the edge samples there,
// and a kernel may read there to fill its last vector.
inline constexpr int kLineMargin = 128;

constexpr Sample to_sample(unsigned code, int depth) {
  return static_cast<Sample>(static_cast<int>(code << (16 - depth)) - 32768);
}

// One input line of a filter, and its weight.
template <class T>
struct Tap {
  const T* line = nullptr;
  int weight = 0;
};

template <class T>
using Lines3 = std::array<T*, 3>;

// Storage for lines of one length. Each line starts as zeros, has margins, and is aligned for any
// vector.
template <class T>
class LineBuffer {
 public:
  explicit LineBuffer(int length, int count = 1)
      : length_(length),
        pitch_{(length_ + kLineMargin - 1) / kLineMargin * kLineMargin +
               2 * std::size_t{kLineMargin} + kStagger},
        storage_{new (kAlignment) T[pitch_ * count]()} {}

  [[nodiscard]] std::span<T> line(int index = 0) const {
    return {storage_.get() + pitch_ * index + kLineMargin, length_};
  }

 private:
  static constexpr std::align_val_t kAlignment{64};
  // This makes the pitch an odd number of cache lines. If it were a multiple of 4096 bytes, the
  // rows of a vertical filter would all compete for one set of the cache.
  static constexpr std::size_t kStagger = 64 / sizeof(T);
  struct Release {
    void operator()(T* storage) const { ::operator delete[](storage, kAlignment); }
  };

  std::size_t length_;
  std::size_t pitch_;
  std::unique_ptr<T, Release> storage_;
};

}  // namespace itu
