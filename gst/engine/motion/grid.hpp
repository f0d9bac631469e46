// Vectors, and the grids in which motion compensation keeps its values.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "engine/base/geometry.hpp"
#include "engine/base/rational.hpp"
#include "engine/base/thread_pool.hpp"

namespace itu::motion {

// A block has this many pixels each way, and one vector.
inline constexpr int kBlock = 16;
inline constexpr int kPixels = kBlock * kBlock;
// A fine vector counts this many steps in a pixel.
inline constexpr int kFineSteps = 16;

// A position or a movement. Each use says whether it is in pixels or is fine.
struct Vector {
  int x = 0;
  int y = 0;
  friend constexpr bool operator==(const Vector&, const Vector&) = default;
  friend constexpr Vector operator+(Vector a, Vector b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vector operator-(Vector a, Vector b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vector operator*(Vector a, int factor) { return {a.x * factor, a.y * factor}; }
};

inline int distance(Vector a, Vector b = {}) { return std::abs(a.x - b.x) + std::abs(a.y - b.y); }
constexpr Vector in_pixels(Vector fine) {
  return {(fine.x + kFineSteps / 2) >> 4, (fine.y + kFineSteps / 2) >> 4};
}

// The place of an instant between two pictures, from 0 at the earlier one to kWhole at the later.
struct Phase {
  static constexpr int kWhole = 1 << 15;
  int value = 0;

  [[nodiscard]] constexpr int of(int length) const {
    return static_cast<int>((std::int64_t{length} * value + kWhole / 2) >> 15);
  }
  [[nodiscard]] constexpr Vector of(Vector movement) const {
    return {of(movement.x), of(movement.y)};
  }
};

// One value for each block.
template <class T>
class Grid {
 public:
  void resize(Size size) {
    size_ = size;
    values_.resize(static_cast<std::size_t>(size.width) * size.height);
  }
  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] std::vector<T>& values() { return values_; }
  [[nodiscard]] const std::vector<T>& values() const { return values_; }
  T& at(Vector block) { return values_[block.y * size_.width + block.x]; }
  [[nodiscard]] const T& at(Vector block) const { return values_[block.y * size_.width + block.x]; }
  // Beyond the edge, this gives the value at the edge.
  [[nodiscard]] const T& near(Vector block) const {
    return at({std::clamp(block.x, 0, size_.width - 1), std::clamp(block.y, 0, size_.height - 1)});
  }
  // Returns the value of the block that covers most of a block-sized window with this corner.
  [[nodiscard]] const T& under(Vector corner) const {
    return near({(corner.x + kBlock / 2) >> 4, (corner.y + kBlock / 2) >> 4});
  }

 private:
  Size size_;
  std::vector<T> values_;
};

constexpr Size blocks_in(Size size, int step = kBlock) {
  return {ceil_div(size.width, step), ceil_div(size.height, step)};
}

// Shares rows of any kind among threads. No result may depend on which thread makes a row.
class Workers {
 public:
  explicit Workers(unsigned thread_count, int picture_rows) : rows_{picture_rows} {
    pool_.configure(thread_count, rows_, 8);
  }
  [[nodiscard]] int count() const { return pool_.count(); }

  // Calls `work(worker, row)` for each row below `rows`.
  template <class Work>
  void for_each_row(int rows, const Work& work) {
    pool_.run([&](int worker, RowSpan band) {
      for (int row = band.first * rows / rows_; row < band.end * rows / rows_; ++row)
        work(worker, row);
    });
  }
  // Calls `work(block)` for each block. Those of one row are done in order.
  template <class Work>
  void for_each_block(Size blocks, const Work& work) {
    for_each_row(blocks.height, [&](int /*worker*/, int y) {
      for (int x = 0; x < blocks.width; ++x) work(Vector{x, y});
    });
  }

 private:
  int rows_;
  ThreadPool pool_;
};

}  // namespace itu::motion
