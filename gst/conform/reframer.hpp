// Copies part of a picture into a black one of the same format.
#pragma once

#include "conform/framing.hpp"
#include "convert/conversion.hpp"
#include "convert/rows.hpp"

namespace itu {

class Reframer {
 public:
  // The framing does not scale.
  Reframer(const Encoding& encoding, const Framing& framing, const Kernels& kernels);

  void copy(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows);

 private:
  PixelLayout layout_;
  Framing framing_;
  RowReader reader_;
  RowWriter writer_;
  LineBuffer<Sample> black_;
  LineBuffer<Sample> lines_;
};

}  // namespace itu
