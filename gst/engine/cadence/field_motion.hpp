// Finds the movements that the deinterlacer can follow, in whole pixels for each field.
//
// It compares the middle field with one of the same parity, at half the width. One pixel of
// movement between those two pictures is one pixel or one row of the frame for each field.
#pragma once

#include <deque>

#include "engine/cadence/field_window.hpp"
#include "engine/motion/block_search.hpp"

namespace itu {

class FieldMotion {
 public:
  // A vector stands for this many pixels and rows of the frame.
  static constexpr int kBlock = 2 * motion::kBlock;

  FieldMotion(const FrameLayout& frame, unsigned thread_count);

  // A block has a vector of zero unless another explains its change clearly better.
  const motion::Grid<motion::Vector>& find(const FieldWindow& window);

 private:
  void load(const SourcePlanes& picture, Parity parity, motion::Pyramid& pyramid);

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
