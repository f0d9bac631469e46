// Fields moved between pictures as they are packed. The rows of every plane alternate.
#pragma once

#include "engine/cadence/cadence.hpp"
#include "engine/image/pixel_layout.hpp"

namespace itu {

// False for tiles and palettes.
bool has_plain_rows(const GstVideoFormatInfo& format);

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

  // Writes that field of the frame from a picture of a field.
  void insert(const SourcePlanes& field, Parity parity, const TargetPlanes& frame) const;
  // Both fields have the top one's size, so the bottom one may repeat its last row.
  void extract(const SourcePlanes& frame, Parity parity, const TargetPlanes& field) const;
  // True if no field needs a repeated row.
  [[nodiscard]] bool splits_evenly() const {
    return frame_.height % (2 * layout_.chroma_subsampling().vertical) == 0;
  }

 private:
  PixelLayout layout_;
  Size frame_;
};

}  // namespace itu
