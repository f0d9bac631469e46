// The planes in which motion is searched for, and from which pictures are fetched.
#pragma once

#include <span>

#include "engine/base/huge_pages.hpp"
#include "engine/motion/grid.hpp"

namespace itu::motion {

// Rows of a plane, from some pixel on. The pitch is in elements.
template <class T>
struct Window {
  T* first = nullptr;
  std::ptrdiff_t pitch = 0;
  [[nodiscard]] T* row(int y) const { return first + y * pitch; }
};

// A plane with a margin on every side, wide enough for a block and the taps of a filter. Several
// components may be interleaved, and a pixel then has `step` elements.
template <class T>
class Plane {
 public:
  static constexpr int kMargin = 32;

  explicit Plane(Size size, int step = 1)
      : size_{size},
        step_{step},
        // An odd number of cache lines keeps the rows of a block in different sets of the cache.
        pitch_{(ceil_div((size.width + 2 * kMargin) * step * int{sizeof(T)}, 64) | 1) * 64 /
               int{sizeof(T)}} {
    const std::size_t count = pitch_ * (size.height + 2 * kMargin);
    const std::size_t alignment = count * sizeof(T) > kHugePage / 4 ? kHugePage : 64;
    const std::size_t bytes = ceil_div(count * sizeof(T), alignment) * alignment;
    memory_ = {static_cast<T*>(operator new (bytes, std::align_val_t{alignment})), {alignment}};
    ask_for_huge_pages(memory_.get(), bytes);
    values_ = {memory_.get(), count};
    fill(0);
  }

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] int step() const { return step_; }
  T* row(int y) { return &values_[(y + kMargin) * pitch_ + kMargin * step_]; }
  [[nodiscard]] const T* row(int y) const {
    return &values_[(y + kMargin) * pitch_ + kMargin * step_];
  }
  [[nodiscard]] Window<const T> inside(Vector corner) const {
    return {row(corner.y) + corner.x * step_, pitch_};
  }
  // A window that would leave the margin is moved back into it, where the values are the same.
  [[nodiscard]] Window<const T> at(Vector corner) const {
    constexpr int kReach = kBlock + 8;
    return {row(std::clamp(corner.y, -kReach, size_.height + 4)) +
                std::clamp(corner.x, -kReach, size_.width + 4) * step_,
            pitch_};
  }

  // The processor does not foresee the many rows of a window that goes along the picture. This
  // prefetches what such a window will cover a little further to the right. GCC drops a call
  // to a function that only prefetches, unless it is inlined.
  [[gnu::always_inline]] void prefetch(Vector corner, int rows = kBlock, int row_step = 1) const {
    constexpr std::size_t kAheadBytes = 128;
    const T* ahead = at(corner).first + kAheadBytes / sizeof(T);
    for (int y = 0; y < rows; y += row_step) __builtin_prefetch(ahead + y * pitch_);
  }

  // Repeats the ends of a finished row into the margins, and also the row itself if it is
  // outermost.
  void extend(int y) {
    T* first = row(y);
    T* end = first + size_.width * step_;
    if (step_ == 1) {
      std::fill_n(first - kMargin, kMargin, first[0]);
      std::fill_n(end, kMargin, end[-1]);
    }
    for (int i = 0; i < kMargin * step_ && step_ > 1; ++i) {
      first[-1 - i] = first[step_ - 1 - (i & (step_ - 1))];
      end[i] = end[(i & (step_ - 1)) - step_];
    }
    for (int i = 1; i <= kMargin; ++i) {
      if (y == 0) std::copy_n(first - kMargin * step_, pitch_, row(-i) - kMargin * step_);
      if (y == size_.height - 1)
        std::copy_n(first - kMargin * step_, pitch_, row(y + i) - kMargin * step_);
    }
  }
  void fill(T value) { std::ranges::fill(values_, value); }

 private:
  struct Release {
    std::size_t alignment;
    void operator()(T* memory) const { operator delete (memory, std::align_val_t{alignment}); }
  };

  Size size_;
  int step_;
  std::ptrdiff_t pitch_;
  std::unique_ptr<T, Release> memory_;
  std::span<T> values_;
};

}  // namespace itu::motion
