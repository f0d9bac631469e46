// The shapes of pulses and edges, and the painting of flat colours.
#include "engine/testsignal/row.hpp"

#include <numbers>

namespace itu {

using std::numbers::pi;

double sine_squared(double from_centre, double width) {
  return std::abs(from_centre) < width ? (1 + std::cos(pi * from_centre / width)) / 2 : 0;
}

// The rise from 10% to 90% takes this fraction of the pulse's width at half height.
constexpr double kRisePerWidth = 0.96438;

Transition::Transition(double rise_time) : half_width_{rise_time / kRisePerWidth} {}

double Transition::operator()(double from_centre) const {
  if (from_centre >= half_width_) return 1;
  if (from_centre <= -half_width_) return 0;
  const double place = from_centre / half_width_;
  return (1 + place + std::sin(pi * place) / pi) / 2;
}

CanvasRow::CanvasRow(const Canvas& canvas)
    : line_count_{canvas.has_transparency         ? kComponentCount
                  : canvas.encoding.layout.has(1) ? 3
                                                  : 1},
      lines_{canvas.size.width, line_count_} {
  const double rise = canvas.rise_time();
  for (int c = 0; c < line_count_; ++c) {
    const auto [factor, siting] = canvas.encoding.grid(c).horizontal;
    // An edge faster than two chroma samples would alias in subsampled chroma.
    const double component_rise = rise > 0 && factor > 1 ? std::max(rise, 2.0 * factor) : rise;
    grids_.at(c) = {ceil_div(canvas.size.width, factor), factor,
                    siting == Siting::centred ? (factor - 1) / 2.0 : 0, Transition{component_rise}};
  }
}

void CanvasRow::paint(ColumnSpan span, const CodeColour& colour, std::optional<double> rise_time) {
  for (int c = 0; c < line_count_; ++c) {
    const SampleGrid& grid = grids_.at(c);
    const Transition edge =
        rise_time && grid.edge.half_width() > 0 ? Transition{*rise_time} : grid.edge;
    const ColumnSpan outer = widened(span, edge.half_width());
    ColumnSpan flat = widened(span, -edge.half_width());
    flat.right = std::max(flat.left, flat.right);
    for (const ColumnSpan& slope : {ColumnSpan{outer.left, flat.left}, {flat.right, outer.right}}) {
      blend(
          c, slope, [&](double /*x*/) { return colour.component(c); },
          [&](double x) { return edge(x - span.left) - edge(x - span.right); });
    }
    std::fill(line(c).begin() + grid.from(flat.left), line(c).begin() + grid.from(flat.right),
              colour.component(c));
  }
}

}  // namespace itu
