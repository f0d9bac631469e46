// A conversion as a value: its input, output and options, and the decisions that follow from them.
// Converter plans and runs it.
#pragma once

#include "engine/base/matrix3.hpp"
#include "engine/convert/light/path.hpp"
#include "engine/image/encoding.hpp"
#include "engine/standard/signal_limits.hpp"

namespace itu {

enum class ChromaFilter { linear, halfband };
enum class Dither { none, bayer };

struct ConversionOptions : LightOptions {
  ChromaFilter chroma_filter = ChromaFilter::linear;
  int coefficient_bits = 0;  // Zero selects the exact matrix.
  Dither dither = Dither::none;
  Clip clip = Clip::none;
  // A table takes the place of the change of curve and primaries, so the output's tags only name
  // its result.
  TableSettings table{};
};

struct Conversion {
  Encoding in;
  Encoding out;
  Size size;  // This is the size of one buffer's picture, which may be a single field.
  PictureStructure structure = PictureStructure::frame;
  ConversionOptions options;
  // A scaler sets this, because its filter can overshoot into the codes that SDI reserves.
  bool is_filtered = false;

  // Throws Error if coefficient_bits has no matrix.
  void check() const;

  // The path is empty if the signal values stay as they are.
  [[nodiscard]] LightPath light_path() const {
    return options.table.table ? plan_table_path(options.table, in.colorimetry.range)
                               : plan_light_path(in.colorimetry, out.colorimetry, options);
  }
  [[nodiscard]] bool relabels_primaries() const {
    return !options.table.table &&
           itu::relabels_primaries(in.colorimetry.primaries, out.colorimetry.primaries,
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
