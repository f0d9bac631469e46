#include "reference/scale.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace reference {
namespace {

double sinc(double x) {
  return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
}

double kernel(Method method, double distance) {
  const double x = std::abs(distance);
  if (method == Method::bilinear) return std::max(1 - x, 0.0);
  if (method == Method::lanczos) return x < 3 ? sinc(x) * sinc(x / 3) : 0;
  if (x < 1) return 1 - 2.5 * x * x + 1.5 * x * x * x;
  return x < 2 ? 2 - 4 * x + 2.5 * x * x - 0.5 * x * x * x : 0;
}

// The samples of one component along a picture that is `length` pixels long.
struct Axis {
  int length;
  int factor = 1;
  bool cosited = true;

  [[nodiscard]] int count() const { return (length + factor - 1) / factor; }
  // Returns the place of a sample as a fraction of the picture.
  [[nodiscard]] double place(int i) const {
    return (i * factor + (cosited ? 0.5 : factor / 2.0)) / length;
  }
  [[nodiscard]] double pitch() const { return 1.0 * factor / length; }
};

struct Lattice {
  Axis across;
  Axis down;
};

// Filters along the rows, and transposes the result, so two calls do both axes.
Array2<double> filter(const Array2<double>& in, Axis from, Axis to, Method method, int fields) {
  if (from.length == to.length) method = Method::bilinear;
  if (in.width < 2) fields = 1;
  const double width = std::max(from.pitch(), to.pitch()) * fields;
  const int reach = static_cast<int>(3 * width / from.pitch()) + 8;
  Array2<double> out{in.height, to.count()};
  for (int x = 0; x < to.count(); ++x) {
    const int field = x % fields;
    const int last = (in.width - 1 - field) / fields;
    const int near = static_cast<int>(to.place(x) / from.pitch()) / fields;
    double total = 0;
    for (int i = near - reach; i <= near + reach; ++i) {
      const double weight = kernel(method, (from.place(i * fields + field) - to.place(x)) / width);
      total += weight;
      for (int y = 0; y < in.height; ++y)
        out.at(y, x) += weight * in.at(std::clamp(i, 0, last) * fields + field, y);
    }
    for (int y = 0; y < in.height; ++y) out.at(y, x) /= total;
  }
  return out;
}

Lattice lattice(const Format& kind, Site site, int component, int width, int height) {
  if (component == 0 || component == 3) return {{width}, {height}};
  return {{width, kind.across, site.left}, {height, kind.down, site.top}};
}

Array2<double> as_doubles(const Array2<int>& codes) {
  Array2<double> plane{codes.width, codes.height};
  std::ranges::copy(codes.values, plane.values.begin());
  return plane;
}

}  // namespace

std::array<Array2<double>, 4> scale(const Picture& in, const Format& out, int width, int height,
                                    const ConversionSpec& spec, Method method) {
  const auto resample = [&](const Array2<double>& plane, Lattice from, Lattice to) {
    return filter(filter(plane, from.across, to.across, method, 1), from.down, to.down, method,
                  spec.lines == RowStructure::interleaved ? 2 : 1);
  };
  const bool has_alpha = in.format.has(3) && out.has(3);
  const auto scaled = [&](int c, Lattice to) {
    const Lattice from = lattice(in.format, spec.in.site, c, in.width(), in.height());
    Array2<double> plane = as_doubles(in.components[c]);
    if (!has_alpha || c == 3) return resample(plane, from, to);
    // The formats with alpha here are all 4:4:4.
    for (std::size_t i = 0; i < plane.values.size(); ++i)
      plane.values[i] *= in.components[3].values[i];
    plane = resample(plane, from, to);
    const Array2<double> opacity = resample(as_doubles(in.components[3]), from, to);
    for (std::size_t i = 0; i < plane.values.size(); ++i) plane.values[i] /= opacity.values[i];
    return plane;
  };

  std::array<Array2<double>, 4> result;
  for (int c = 0; c < 3 && out.has(c); ++c) {
    const Lattice to = lattice(out, spec.out.site, c, width, height);
    Triple<Array2<double>> inputs;
    for (int i = 0; i < 3 && in.format.has(i); ++i) {
      // Luma takes subsampled chroma from the output's own chroma columns.
      const Lattice columns{lattice(out, spec.out.site, 1, width, height).across, to.down};
      inputs[i] = c == 0 && i > 0 && in.format.across > 1
                      ? resample(scaled(i, columns), columns, to)
                      : scaled(i, to);
    }
    result[c] = inputs[0];
    for (std::size_t at = 0; at < result[c].values.size(); ++at) {
      const auto code = [&](int i) {
        return in.format.has(i) ? inputs[i].values[at] : 1 << (in.format.depth - 1);
      };
      const Triple<double> rgb =
          codes_to_rgb<double>({code(0), code(1), code(2)}, spec.in.colour, in.format.depth);
      result[c].values[at] = rgb_to_codes(rgb, spec.out.colour, out.depth)[c];
    }
  }
  if (has_alpha) {
    result[3] = scaled(3, {{width}, {height}});
    for (double& value : result[3].values)
      value *= ((1 << out.depth) - 1.0) / ((1 << in.format.depth) - 1);
  }
  return result;
}

}  // namespace reference
