// A mask with one bit for each pixel of a picture. A pixel whose bit is set is "marked".
#pragma once

#include <bit>
#include <vector>

#include "engine/levels/kernels/kernels.hpp"

namespace itu {

// Blocks of a row from `first` up to, but not including, `end`.
struct BlockSpan {
  int first = 0;
  int end = 0;
  [[nodiscard]] int count() const { return end - first; }
  [[nodiscard]] int left() const { return first * kBlockPixels; }
  [[nodiscard]] int pixels() const { return count() * kBlockPixels; }
  [[nodiscard]] std::span<BlockMask> of(std::span<BlockMask> row) const {
    return row.subspan(first, count());
  }
};

// Calls `visit(span)` for each run of blocks that have a mark. A run that is longer than a strip is
// divided. `visit` may change the marks of its own run.
template <class Visit>
void for_each_run(std::span<const BlockMask> row, Visit visit) {
  const auto blocks = static_cast<int>(row.size());
  for (int first = 0; first < blocks;) {
    if (first + 4 <= blocks &&
        (row[first] | row[first + 1] | row[first + 2] | row[first + 3]) == 0) {
      first += 4;
    } else if (row[first] == 0) {
      ++first;
    } else {
      int end = first + 1;
      while (end < std::min(blocks, first + kStripBlocks) && row[end] != 0) ++end;
      visit(BlockSpan{first, end});
      first = end;
    }
  }
}

// Calls `visit(column)` for each mark.
template <class Visit>
void for_each_mark(std::span<const BlockMask> row, Visit visit) {
  for (int block = 0; block < std::ssize(row); ++block) {
    for (BlockMask left = row[block]; left != 0; left &= left - 1) {
      visit(block * kBlockPixels + std::countr_zero(left));
    }
  }
}

inline int count_marks(std::span<const BlockMask> row) {
  int count = 0;
  // On x86's baseline, std::popcount is a function call, whereas this loop becomes vector code.
  for (BlockMask bits : row) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    count += static_cast<int>(((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24);
  }
  return count;
}

// Makes each block of `near` non-zero if `row` has a mark in it, or within `margin` pixels of it.
// Which bits get set has no meaning.
inline void add_blocks_near(std::span<BlockMask> near, std::span<const BlockMask> row, int margin) {
  const std::size_t last = row.size() - 1;
  const int rest = kBlockPixels - margin;
  near[0] |= row[0];
  if (last == 0) return;
  near[0] |= row[1] << rest;
  for (std::size_t i = 1; i < last; ++i)
    near[i] |= row[i] | row[i - 1] >> rest | row[i + 1] << rest;
  near[last] |= row[last] | row[last - 1] >> rest;
}

class PixelMask {
 public:
  explicit PixelMask(Size size)
      : size_{size},
        blocks_{ceil_div(size.width, kBlockPixels)},
        bits_(static_cast<std::size_t>(blocks_) * size.height) {}

  [[nodiscard]] int blocks() const { return blocks_; }
  std::span<BlockMask> row(int y) { return std::span{bits_}.subspan(start(y), blocks_); }
  [[nodiscard]] std::span<const BlockMask> row(int y) const {
    return std::span{bits_}.subspan(start(y), blocks_);
  }

  [[nodiscard]] bool has(int x, int y) const {
    return (row(y)[x / kBlockPixels] >> (x % kBlockPixels) & 1) != 0;
  }
  void set(int x, int y) { row(y)[x / kBlockPixels] |= BlockMask{1} << (x % kBlockPixels); }
  void clear(int x, int y) { row(y)[x / kBlockPixels] &= ~(BlockMask{1} << (x % kBlockPixels)); }

  [[nodiscard]] bool any(int y) const {
    BlockMask all = 0;
    for (const BlockMask marks : row(y)) all |= marks;
    return all != 0;
  }

  // Returns true if a box has a mark. The box includes its edges, is at most one block wide, and
  // may reach outside the picture.
  [[nodiscard]] bool any(int left, int right, int top, int bottom) const {
    left = std::max(left, 0);
    right = std::min(right, size_.width - 1);
    if (left > right) return false;
    const std::uint64_t mask = ((std::uint64_t{2} << (right - left)) - 1) << (left % kBlockPixels);
    for (int y = std::max(top, 0); y <= std::min(bottom, size_.height - 1); ++y) {
      const std::uint64_t both =
          row(y)[left / kBlockPixels] | std::uint64_t{row(y)[right / kBlockPixels]} << kBlockPixels;
      if ((both & mask) != 0) return true;
    }
    return false;
  }

 private:
  [[nodiscard]] std::size_t start(int y) const { return static_cast<std::size_t>(blocks_) * y; }

  Size size_;
  int blocks_;
  std::vector<BlockMask> bits_;
};

}  // namespace itu
