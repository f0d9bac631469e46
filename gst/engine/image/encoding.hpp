// What the samples of a picture mean, and where they lie.
#pragma once

#include "engine/image/pixel_layout.hpp"
#include "engine/standard/quantization.hpp"

namespace itu {

// What the rows of a buffer are. It matters where chroma is subsampled vertically.
enum class PictureStructure { frame, two_fields, top_field, bottom_field };

// Where a component's samples lie along one axis.
struct Axis {
  int factor = 1;
  Siting siting = Siting::cosited;  // always co-sited if the factor is 1
  friend constexpr bool operator==(const Axis&, const Axis&) = default;
};

struct Grid {
  Axis horizontal;
  Axis vertical;
  friend constexpr bool operator==(const Grid&, const Grid&) = default;
};

// Every part of the colorimetry is known, and the matrix is Matrix::rgb just for RGB layouts.
struct Encoding {
  PixelLayout layout;
  Colorimetry colorimetry;
  ChromaSite site;

  [[nodiscard]] Grid grid(int component) const;
  [[nodiscard]] Swing swing(int component) const;
  [[nodiscard]] Quantization quantization(int component) const;
};

// signal value = gain * sample + offset, for a component read from the input.
struct SampleScale {
  Rational gain;
  Rational offset;
};
SampleScale sample_scale(const Encoding& encoding, int component);

}  // namespace itu
