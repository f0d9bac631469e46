// One picture row while it is being painted. Each component is evaluated at the positions of its
// own samples, so chroma needs no horizontal resampling. Positions are in luma samples.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/dsp/line.hpp"
#include "engine/testsignal/canvas.hpp"

namespace itu {

// A sine-squared pulse of height 1. `width` is its width at half height.
double sine_squared(double from_centre, double width);

// An edge from 0 to 1 that does not ring. Its shape is the integral of a sine-squared pulse.
class Transition {
 public:
  explicit Transition(double rise_time);
  [[nodiscard]] double operator()(double from_centre) const;
  // The edge is flat beyond this distance from its centre.
  [[nodiscard]] double half_width() const { return half_width_; }

 private:
  double half_width_;
};

class CanvasRow {
 public:
  explicit CanvasRow(const Canvas& canvas);

  [[nodiscard]] int components() const { return std::min(line_count_, 3); }
  // If the canvas has transparency, there is one more line than components(), at kAlpha.
  [[nodiscard]] int line_count() const { return line_count_; }
  [[nodiscard]] std::span<double> line(int component) const {
    return lines_.line(component).first(grids_[component].count);
  }

  // Paints a flat colour. `rise_time` replaces the canvas's, unless the canvas has hard edges.
  void paint(ColumnSpan span, const CodeColour& colour, std::optional<double> rise_time = {});

  // Paints the colour that `colour_at(x)` gives for each position.
  template <class ColourAt>
  void paint_waveform(ColumnSpan span, ColourAt colour_at) {
    for (int c = 0; c < line_count_; ++c) {
      const Transition edge = grids_[c].edge;
      blend(
          c, widened(span, edge.half_width()), [&](double x) { return colour_at(x).component(c); },
          [&](double x) { return edge(x - span.left) - edge(x - span.right); });
    }
  }

  // Mixes in a colour by `coverage(x)`, from 0 to 1. The coverage must be zero outside `bounds`.
  template <class Coverage>
  void paint_masked(ColumnSpan bounds, const CodeColour& colour, Coverage coverage) {
    for (int c = 0; c < line_count_; ++c) {
      blend(
          c, bounds, [&](double /*x*/) { return colour.component(c); }, coverage);
    }
  }

 private:
  struct SampleGrid {
    int count = 0;
    int pitch = 1;
    double first = 0;
    Transition edge{0};

    // Returns the index of the first sample at or after position `x`.
    [[nodiscard]] int from(double x) const {
      return static_cast<int>(std::clamp<double>(std::ceil((x - first) / pitch), 0, count));
    }
  };

  static ColumnSpan widened(ColumnSpan span, double by) {
    return {span.left - by, span.right + by};
  }

  template <class Value, class Coverage>
  void blend(int c, ColumnSpan bounds, Value value, Coverage coverage) {
    const SampleGrid& grid = grids_[c];
    double* samples = line(c).data();
    for (int i = grid.from(bounds.left), end = grid.from(bounds.right); i < end; ++i) {
      const double x = grid.first + i * grid.pitch;
      const double fraction = coverage(x);
      samples[i] = fraction == 1 ? value(x) : samples[i] + (value(x) - samples[i]) * fraction;
    }
  }

  int line_count_;
  std::array<SampleGrid, kComponentCount> grids_;
  LineBuffer<double> lines_;
};

}  // namespace itu
