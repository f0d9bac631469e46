// What to convert, and the decisions that follow from that alone.
#pragma once

#include "engine/base/matrix3.hpp"
#include "engine/convert/light/path.hpp"
#include "engine/image/encoding.hpp"
#include "engine/standard/signal_limits.hpp"

namespace itu {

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

struct Conversion {
  Encoding in;
  Encoding out;
  Size size;  // of one buffer's picture
  PictureStructure structure = PictureStructure::frame;
  ConversionOptions options;

  // Throws Error for a change to PQ or HLG video, or coefficient bits that have no matrix.
  void check() const;

  // Empty if the signal values stay as they are.
  [[nodiscard]] LightPath light_path() const {
    return plan_light_path(in.colorimetry, out.colorimetry, options.primaries_mode,
                           options.transfer_mode);
  }
  [[nodiscard]] bool relabels_primaries() const {
    return itu::relabels_primaries(in.colorimetry.primaries, out.colorimetry.primaries,
                                   options.primaries_mode);
  }

  [[nodiscard]] Matrix3<Rational> input_to_rgb() const;
  [[nodiscard]] Matrix3<Rational> rgb_to_output() const;

  [[nodiscard]] CodeLimits output_limits(int component) const;

  // True if every colour sample keeps its value, unless it is clipped.
  [[nodiscard]] bool only_repacks() const;
  // True if every byte stays as it is.
  [[nodiscard]] bool changes_nothing() const;
};

}  // namespace itu
