// Crops and pads: it copies a part of a picture into a black picture of the same format.
#pragma once

#include "engine/framing/framing.hpp"
#include "engine/image/encoding.hpp"
#include "engine/image/rows.hpp"

namespace itu {

class Reframer {
 public:
  // The framing must not scale.
  Reframer(const Encoding& encoding, const Framing& framing);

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
