// Finds the movements that the deinterlacer can follow, in whole pixels for each field.
//
// It compares two successive top fields, at half the width. One pixel of movement between those two
// pictures is one pixel or one row of the frame for each field. The bottom field between them and
// the later top field share the result, which halves the work.
#pragma once

#include <deque>

#include "engine/image/rows.hpp"
#include "engine/motion/block_search.hpp"

namespace itu {

class FieldMotion {
 public:
  // A vector stands for this many pixels and rows of the frame.
  static constexpr int kBlock = 2 * motion::kBlock;

  FieldMotion(const FrameLayout& frame, unsigned thread_count);

  // `other` lies `fields_later` after `own`, which is 2 or -2. With `follows_last`, it is the `own`
  // of the last call.
  void find(const SourcePlanes& own, const SourcePlanes& other, int fields_later,
            bool follows_last);
  // A block has a vector of zero unless another explains its change clearly better.
  [[nodiscard]] const motion::Grid<motion::Vector>& vectors() const { return vectors_; }

 private:
  void load(const SourcePlanes& picture, motion::Pyramid& pyramid);

  const motion::MotionKernels& kernels_ = kernels_of<motion::MotionKernels>();
  FrameLayout frame_;
  Size size_;
  motion::Workers workers_;
  std::deque<RowReader> readers_;
  motion::Pyramid own_;
  motion::Pyramid other_;
  motion::BlockSearch search_;
  motion::Grid<motion::Vector> vectors_;
};

}  // namespace itu
