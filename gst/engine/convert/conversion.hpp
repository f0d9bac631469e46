// What to convert, and the decisions that follow from that alone.
#pragma once

#include <optional>

#include "engine/base/matrix3.hpp"
#include "engine/image/encoding.hpp"
#include "engine/standard/colorimetry.hpp"
#include "engine/standard/signal_limits.hpp"
#include "engine/standard/transfer.hpp"

namespace itu {

enum class PrimariesMode { automatic, display, scene, none };
enum class TransferMode { automatic, convert };
enum class ChromaFilter { linear, halfband };
enum class Dither { none, bayer };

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
