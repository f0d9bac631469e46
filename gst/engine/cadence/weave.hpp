// Copies fields into and out of frames without unpacking them. In every plane, the rows alternate
// between the two fields.
#pragma once

#include "engine/cadence/cadence.hpp"
#include "engine/image/pixel_layout.hpp"

namespace itu {

// Returns false for tiled formats and for those with a palette, which cannot be woven.
bool has_plain_rows(const GstVideoFormatInfo& format);

// Returns a view of one field of a frame. Nothing is copied.
template <class Byte>
Planes<Byte> field_of(Planes<Byte> frame, Parity parity) {
  for (std::size_t plane = 0; plane < frame.data.size() && frame.data[plane] != nullptr; ++plane) {
    if (parity == Parity::bottom) frame.data[plane] += frame.stride[plane];
    frame.stride[plane] *= 2;
  }
  return frame;
}

class Weaver {
 public:
  Weaver(const PixelLayout& layout, Size frame) : layout_{layout}, frame_{frame} {}

  // Copies a picture that holds one field into that field of the frame.
  void insert(const SourcePlanes& field, Parity parity, const TargetPlanes& frame) const;
  // Does the reverse. Both fields have the top field's size, so the bottom may repeat its last row.
  void extract(const SourcePlanes& frame, Parity parity, const TargetPlanes& field) const;
  // Returns true if extract() never has to repeat a row.
  [[nodiscard]] bool splits_evenly() const {
    return frame_.height % (2 * layout_.chroma_subsampling().vertical) == 0;
  }

 private:
  PixelLayout layout_;
  Size frame_;
};

}  // namespace itu
