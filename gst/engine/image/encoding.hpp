// What the samples of a picture mean, and where they lie.
#pragma once

#include "engine/image/pixel_layout.hpp"
#include "engine/standard/quantization.hpp"

namespace itu {

// Whether a buffer holds a progressive frame, two interleaved fields, or one field. It matters
// where chroma is subsampled vertically.
enum class PictureStructure { frame, two_fields, top_field, bottom_field };

constexpr bool is_one_field(PictureStructure structure) {
  return structure == PictureStructure::top_field || structure == PictureStructure::bottom_field;
}

// Turns a size, or a place, in the frame into that in a buffer.
constexpr Size size_in_buffer(Size size, PictureStructure structure) {
  return {size.width, is_one_field(structure) ? ceil_div(size.height, 2) : size.height};
}

// Where a component's samples lie along one axis. There is one sample for every `factor` luma
// samples.
struct Axis {
  int factor = 1;
  Siting siting = Siting::cosited;  // It is always co-sited if the factor is 1.
  friend constexpr bool operator==(const Axis&, const Axis&) = default;
};

struct Grid {
  Axis horizontal;
  Axis vertical;
  friend constexpr bool operator==(const Grid&, const Grid&) = default;
};

// No part of the colorimetry is unknown. The matrix is Matrix::rgb for RGB layouts, and for no
// others.
struct Encoding {
  PixelLayout layout;
  Colorimetry colorimetry;
  ChromaSite site;

  [[nodiscard]] Grid grid(int component) const;
  [[nodiscard]] Swing swing(int component) const;
  [[nodiscard]] Quantization quantization(int component) const;
};

// How the Samples of a component map to signal values: signal = gain * sample + offset.
struct SampleScale {
  Rational gain;
  Rational offset;
};
SampleScale sample_scale(const Encoding& encoding, int component);

}  // namespace itu
