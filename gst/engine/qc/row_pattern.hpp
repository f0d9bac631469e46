// Looks for the pattern that a scaler leaves down a picture: a row that lies near a row of the
// source has more fine detail than one that lies between two. The pattern is faint, but it is the
// same in every frame, so it grows out of the sum over a stream even if the pictures are soft.
#pragma once

#include "engine/qc/luma_picture.hpp"

namespace itu::qc {

class RowPattern {
 public:
  // With a `row_step` of 2 it reads only the top field.
  RowPattern(int height, int row_step);

  void add(const LumaPlane& plane);
  // Returns the power of the pattern that a source of that height would leave, as a multiple of
  // the power of similar patterns. By chance it exceeds 14 about once in 10,000 times.
  [[nodiscard]] double strength(int source_height) const;

 private:
  int height_;
  int row_step_;
  double position_ = 0;  // This says which columns the next frame gives, from 0 to 1.
  std::vector<double> detail_;
};

}  // namespace itu::qc
