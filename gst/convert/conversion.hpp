// What to convert, and the decisions that follow from that alone.
#pragma once

#include <optional>

#include "convert/pixel_layout.hpp"
#include "standard/colorimetry.hpp"
#include "standard/matrix3.hpp"
#include "standard/signal_limits.hpp"
#include "standard/transfer.hpp"

namespace itu {

enum class PrimariesMode { automatic, display, scene, none };
enum class TransferMode { automatic, convert };
enum class ChromaFilter { linear, halfband };
enum class Dither { none, bayer };

// What the rows of a buffer are. It matters where chroma is subsampled vertically.
enum class Structure { frame, two_fields, top_field, bottom_field };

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

struct ConversionOptions {
  PrimariesMode primaries_mode = PrimariesMode::automatic;
  TransferMode transfer_mode = TransferMode::automatic;
  ChromaFilter chroma_filter = ChromaFilter::linear;
  int coefficient_bits = 0;  // zero for the exact matrix
  Dither dither = Dither::none;
  Clip clip = Clip::none;
};

struct LightRoute {
  Curve decode;
  Matrix3<double> primaries;
  Curve encode;
};

struct Conversion {
  Encoding in;
  Encoding out;
  Size size;  // of one buffer's picture
  Structure structure = Structure::frame;
  ConversionOptions options;

  // Throws Refusal for a change to PQ or HLG video, or coefficient bits that have no matrix.
  void check() const;

  // Empty if the signal values stay as they are.
  [[nodiscard]] std::optional<LightRoute> light_route() const;
  // True if the primaries differ and only broadcast practice keeps them from being converted.
  [[nodiscard]] bool relabels_primaries() const;

  [[nodiscard]] Matrix3<Rational> input_to_rgb() const;
  [[nodiscard]] Matrix3<Rational> rgb_to_output() const;

  [[nodiscard]] CodeLimits output_limits(int component) const;

  // True if every colour sample keeps its value, unless it is clipped.
  [[nodiscard]] bool only_repacks() const;
  // True if every byte stays as it is.
  [[nodiscard]] bool changes_nothing() const;
};

}  // namespace itu
