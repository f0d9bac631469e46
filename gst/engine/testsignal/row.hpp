// One picture row while it is being painted. Each component is evaluated where its samples lie.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/dsp/line.hpp"
#include "engine/testsignal/canvas.hpp"

namespace itu {

// A sine-squared pulse of height one. `width` is at half height.
double pulse(double from_centre, double width);

// The integral of such a pulse: a transition from 0 to 1 that does not ring.
class Transition {
 public:
  explicit Transition(double rise_time);
  [[nodiscard]] double operator()(double from_centre) const;
  // It is flat beyond this, on either side.
  [[nodiscard]] double reach() const { return reach_; }

 private:
  double reach_;
};

class Row {
 public:
  explicit Row(const Canvas& canvas);

  [[nodiscard]] int components() const { return components_; }
  [[nodiscard]] std::span<double> line(int component) const {
    return lines_.line(component).first(axes_[component].count);
  }

  // `rise_time` takes the place of the canvas's, if that has shaped edges.
  void paint(Stretch stretch, const Ink& ink, std::optional<double> rise_time = {});

  // `shade(x)` gives the ink at each place.
  template <class Shade>
  void shade(Stretch stretch, Shade shade) {
    for (int c = 0; c < components_; ++c) {
      const Transition edge = axes_[c].edge;
      blend(
          c, widened(stretch, edge.reach()), [&](double x) { return shade(x)[c]; },
          [&](double x) { return edge(x - stretch.left) - edge(x - stretch.right); });
    }
  }

  // `cover(x)` gives the share of `ink` at each place, and is zero outside `bounds`.
  template <class Cover>
  void stencil(Stretch bounds, const Ink& ink, Cover cover) {
    for (int c = 0; c < components_; ++c) {
      blend(
          c, bounds, [&](double /*x*/) { return ink[c]; }, cover);
    }
  }

 private:
  struct Samples {
    int count = 0;
    int pitch = 1;
    double first = 0;
    Transition edge{0};

    // The first sample at `x` or after it.
    [[nodiscard]] int from(double x) const {
      return static_cast<int>(std::clamp<double>(std::ceil((x - first) / pitch), 0, count));
    }
  };

  static Stretch widened(Stretch stretch, double by) {
    return {stretch.left - by, stretch.right + by};
  }

  template <class Value, class Cover>
  void blend(int c, Stretch bounds, Value value, Cover cover) {
    const Samples& axis = axes_[c];
    double* samples = line(c).data();
    for (int i = axis.from(bounds.left), end = axis.from(bounds.right); i < end; ++i) {
      const double x = axis.first + i * axis.pitch;
      const double share = cover(x);
      samples[i] = share == 1 ? value(x) : samples[i] + (value(x) - samples[i]) * share;
    }
  }

  int components_;
  std::array<Samples, 3> axes_;
  LineBuffer<double> lines_;
};

}  // namespace itu
