// The video format that a test signal is drawn for. It turns signal values into codes, and
// fractions of the picture into columns and rows.
#pragma once

#include <limits>

#include "engine/base/matrix3.hpp"
#include "engine/image/encoding.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// A colour in the output's code values, not yet rounded. Codes are linear in the signal values, so
// these colours can be mixed like signals.
struct CodeColour : Vector3<double> {
  double transparency = 0;  // This is how many codes the alpha lies below opaque.

  // Returns the transparency for kAlpha.
  [[nodiscard]] double component(int c) const { return c == kAlpha ? transparency : (*this)[c]; }

  friend CodeColour operator+(const CodeColour& a, const CodeColour& b) {
    return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}, a.transparency + b.transparency};
  }
  friend CodeColour operator-(const CodeColour& a, const CodeColour& b) { return a + b * -1; }
  friend CodeColour operator*(const CodeColour& a, double gain) {
    return {{a[0] * gain, a[1] * gain, a[2] * gain}, a.transparency * gain};
  }
};

// A part of a row, by default all of it. Luma sample k lies at k, and its left edge at k - 0.5.
struct ColumnSpan {
  double left = -std::numeric_limits<double>::infinity();
  double right = std::numeric_limits<double>::infinity();
};

enum class Edges { shaped, hard };

// Returns the system whose sampling rate, bandwidth and rise time a picture takes: one with the
// same raster if there is one, and otherwise one of 720 or 1080 lines.
const System& closest_system(Size size, const Rational& frame_rate);

struct Canvas {
  Encoding encoding;
  Size size;
  Rational frame_rate;  // zero for a single picture
  Rational pixel_aspect = 1;
  Scan scan = Scan::progressive;
  FieldOrder field_order = FieldOrder::top_first;
  Edges edges = Edges::shaped;
  bool has_transparency = false;  // If false, alpha is opaque and need not be painted.

  // These take signal values, with black at 0 and white at 1. The results round to the exact codes.
  [[nodiscard]] CodeColour rgb(const Vector3<Rational>& signal) const;
  [[nodiscard]] CodeColour grey(const Rational& level) const { return rgb({level, level, level}); }
  // In HDR this is reference white, because the peak would dazzle.
  [[nodiscard]] CodeColour graphics_white() const;
  // This uses the output's matrix. R'G'B' output has none, and uses that of the closest system.
  [[nodiscard]] CodeColour ycbcr(const Vector3<Rational>& signal) const;

  // Covers samples `first` up to `end`. No edge is drawn at the sides of the picture.
  [[nodiscard]] ColumnSpan columns(int first, int end) const;
  // These return the nearest column or row to a fraction of the width or height.
  [[nodiscard]] int column_at(const Rational& fraction) const;
  [[nodiscard]] int row_at(const Rational& fraction) const;

  // Returns 0 for a row of the first field and 1 for the second. It is always 0 unless interlaced.
  [[nodiscard]] int field_of(int y) const;

  // Both are in Hz. They are those of the closest system, scaled by area and frame rate.
  [[nodiscard]] double sampling_rate() const;
  [[nodiscard]] double bandwidth() const;
  // The time of an edge from 10% to 90%, in luma sample periods. It is zero for hard edges.
  [[nodiscard]] double rise_time() const;
};

}  // namespace itu
