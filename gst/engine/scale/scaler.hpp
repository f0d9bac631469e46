// Crops, scales and adds borders in the same pass as a conversion, with one rounding to code
// values.
//
// Each input component is scaled straight to the grid on which the output needs it. weights.hpp
// designs the filters, and passes.hpp runs them.
#pragma once

#include "engine/convert/converter.hpp"
#include "engine/scale/opacity.hpp"
#include "engine/scale/weights.hpp"

namespace itu {

// Sizes and places are those of whole frames, also where a buffer holds one field.
struct Scaling {
  Size source;
  Rect kept;  // This part of the source is scaled.
  Size target;
  // The picture goes here, and the rest is black. The corner must lie on the grid of the output's
  // chroma, and for fields on a row of the top field.
  Rect placed;
  ScaleMethod method = ScaleMethod::lanczos;
  // Filters by 1 2 1 down the picture, against the twitter of fields that are taken from it.
  bool twitter_filter = false;

  // Scales the whole of one size to the whole of another.
  static Scaling whole(Size from, Size to) { return {from, {0, 0, from}, to, {0, 0, to}}; }

  friend bool operator==(const Scaling&, const Scaling&) = default;
  [[nodiscard]] bool filters() const { return kept.size != placed.size || twitter_filter; }
  [[nodiscard]] bool changes_nothing() const {
    return kept.size == source && placed.size == target && source == target && !twitter_filter;
  }
};

// The size of the conversion is ignored. Without a change of geometry, the result is a plain
// Converter.
Converter make_scaler(Conversion conversion, const Scaling& scaling,
                      SourceCount sources = SourceCount::one, Opacity opacity = Opacity::any);

}  // namespace itu
