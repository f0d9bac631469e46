// The lines that kernels read and write.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>

#include "engine/standard/quantization.hpp"

namespace itu {

// A code of any depth, moved to the top of 16 bits, minus 32768. Zero is then mid-scale, and the
// low bits are free to hold what interpolation adds.
using Sample = std::int16_t;

// A whole number, for samples whose extra bits outgrow a Sample.
using WideSample = double;

// Adding this to a double of a code's size leaves the code in its third word, and the top of its
// fraction in the second.
inline constexpr double kCodeExtractionBias = 1 << 20;

// The widest and the tallest picture.
inline constexpr int kMaxDimension = 16384;

// Every line has this many elements before and after it. Filters repeat the edge samples there,
// and a kernel may read there to fill its last vector.
inline constexpr int kLineMargin = 128;

constexpr Sample to_sample(unsigned code, int depth) {
  return static_cast<Sample>(static_cast<int>(code << (16 - depth)) - 32768);
}

// One line's share in a filter's result.
template <class T>
struct Tap {
  const T* line = nullptr;
  int weight = 0;
};

template <class T>
using Lines3 = std::array<T*, 3>;

// Zeroed storage for lines of one length, each aligned for any vector and with margins.
template <class T>
class LineBuffer {
 public:
  explicit LineBuffer(int length, int count = 1)
      : length_(length),
        pitch_{(length_ + kLineMargin - 1) / kLineMargin * kLineMargin +
               2 * std::size_t{kLineMargin}},
        storage_{new (kAlignment) T[pitch_ * count]()} {}

  [[nodiscard]] std::span<T> line(int index = 0) const {
    return {storage_.get() + pitch_ * index + kLineMargin, length_};
  }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Release {
    void operator()(T* storage) const { ::operator delete[](storage, kAlignment); }
  };

  std::size_t length_;
  std::size_t pitch_;
  std::unique_ptr<T, Release> storage_;
};

}  // namespace itu
