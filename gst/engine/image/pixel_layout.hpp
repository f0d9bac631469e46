// How a pixel format stores its components, and a view of a picture in memory. The table of formats
// is in pixel_layout.cpp.
#pragma once

#include <gst/video/video.h>

#include <array>
#include <cstddef>
#include <span>

#include "engine/image/packing.hpp"
#include "engine/standard/colorimetry.hpp"

namespace itu {

// Components are numbered Y', Cb, Cr or R', G', B', and then alpha.
inline constexpr int kAlpha = 3;
inline constexpr int kComponentCount = 4;
// This marks a slot that holds no component. It is ignored on reading, and written as all ones.
inline constexpr int kFiller = -1;

struct PlaneLayout {
  Packing packing = Packing::bytes1;
  std::array<int, 4> components{};  // This gives the component in each slot.
};

// How many luma samples share one sample of a component, in each direction.
struct Subsampling {
  int horizontal = 1;
  int vertical = 1;
  friend constexpr bool operator==(const Subsampling&, const Subsampling&) = default;
};

class PixelLayout {
 public:
  explicit PixelLayout(GstVideoFormat format);

  [[nodiscard]] const GstVideoFormatInfo& info() const { return *info_; }
  [[nodiscard]] ColourModel model() const;
  [[nodiscard]] bool has(int component) const { return depth(component) > 0; }
  [[nodiscard]] int depth(int component) const;
  [[nodiscard]] Subsampling subsampling(int component) const;
  [[nodiscard]] Subsampling chroma_subsampling() const { return subsampling(1); }
  [[nodiscard]] Size size_of(int component, Size picture) const;

  // Empty for a format that is not in our table. GStreamer's slower pack and unpack functions then
  // do the work.
  [[nodiscard]] std::span<const PlaneLayout> planes() const { return planes_; }
  [[nodiscard]] WordFormat words() const { return words_; }

  // The width to give GStreamer's pack and unpack functions, some of which skip a part of a tile.
  // Throws Error if they would run past the end of a row.
  [[nodiscard]] int gst_pack_width(int width) const;
  // The width is the number of bytes in a row that hold samples, and the height is the number of
  // rows. It is not valid for tiled formats.
  [[nodiscard]] Size plane_bytes(int plane, Size picture) const;

 private:
  const GstVideoFormatInfo* info_;
  std::span<const PlaneLayout> planes_;
  WordFormat words_;
};

// A view of a picture in memory. A stride is in bytes, and may be negative.
template <class Byte>
struct Planes {
  std::array<Byte*, GST_VIDEO_MAX_PLANES> data{};
  std::array<int, GST_VIDEO_MAX_PLANES> stride{};

  [[nodiscard]] Byte* row(int plane, int y) const {
    return data[plane] + std::ptrdiff_t{stride[plane]} * y;
  }
};
using SourcePlanes = Planes<const std::byte>;
using TargetPlanes = Planes<std::byte>;

inline SourcePlanes as_source(const TargetPlanes& planes) {
  SourcePlanes source{{}, planes.stride};
  std::ranges::copy(planes.data, source.data.begin());
  return source;
}

}  // namespace itu
