// The video that a test signal is drawn for, in the terms that patterns need.
#pragma once

#include <limits>

#include "engine/base/matrix3.hpp"
#include "engine/image/encoding.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// A colour as the output's own codes, not yet rounded. That scale is linear in the signal values,
// so inks mix as signals do.
struct Ink : Vector3<double> {
  friend Ink operator+(const Ink& a, const Ink& b) {
    return {{a[0] + b[0], a[1] + b[1], a[2] + b[2]}};
  }
  friend Ink operator-(const Ink& a, const Ink& b) { return a + b * -1; }
  friend Ink operator*(const Ink& a, double gain) {
    return {{a[0] * gain, a[1] * gain, a[2] * gain}};
  }
};

// A stretch of a row. Luma sample k lies at k, so the edge before it is at k - 1/2.
struct Stretch {
  double left = -std::numeric_limits<double>::infinity();
  double right = std::numeric_limits<double>::infinity();
};

enum class Edges { shaped, hard };

// The size of 720 x 576 and the like is modelled on BT.1358, and any other on 720 or 1080 lines.
const System& closest_system(Size size, const Rational& frame_rate);

struct Canvas {
  Encoding encoding;
  Size size;
  Rational frame_rate;  // zero for a single picture
  Rational pixel_aspect = 1;
  Scan scan = Scan::progressive;
  FieldOrder field_order = FieldOrder::top_first;
  Edges edges = Edges::shaped;

  // Each rounds to the exact code.
  [[nodiscard]] Ink rgb(const Vector3<Rational>& signal) const;
  [[nodiscard]] Ink grey(const Rational& level) const { return rgb({level, level, level}); }
  // In the output's own matrix; for R'G'B' output, in that of the model system.
  [[nodiscard]] Ink ycbcr(const Vector3<Rational>& signal) const;

  // Samples `first` up to `end`. The picture's own sides are no edges.
  [[nodiscard]] Stretch columns(int first, int end) const;
  // The column or row that is a share of the way across or down.
  [[nodiscard]] int across(const Rational& share) const;
  [[nodiscard]] int down(const Rational& share) const;

  // The field that a row belongs to: 0 for the earlier, and for every row unless interlaced.
  [[nodiscard]] int field_of(int y) const;

  // In Hz. A size or rate that no system has scales those of its model.
  [[nodiscard]] double sampling_rate() const;
  [[nodiscard]] double bandwidth() const;
  // From 10% to 90%, in luma sample periods. Zero for hard edges.
  [[nodiscard]] double rise_time() const;
};

}  // namespace itu
