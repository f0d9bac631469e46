#include "engine/testsignal/row.hpp"

#include <numbers>

namespace itu {

using std::numbers::pi;

double pulse(double from_centre, double width) {
  return std::abs(from_centre) < width ? (1 + std::cos(pi * from_centre / width)) / 2 : 0;
}

// The rise from 10% to 90% takes this share of the pulse's width at half height.
constexpr double kRisePerWidth = 0.96438;

Transition::Transition(double rise_time) : reach_{rise_time / kRisePerWidth} {}

double Transition::operator()(double from_centre) const {
  if (from_centre >= reach_) return 1;
  if (from_centre <= -reach_) return 0;
  const double place = from_centre / reach_;
  return (1 + place + std::sin(pi * place) / pi) / 2;
}

Row::Row(const Canvas& canvas)
    : components_{canvas.encoding.layout.has(1) ? 3 : 1}, lines_{canvas.size.width, components_} {
  const double rise = canvas.rise_time();
  for (int c = 0; c < components_; ++c) {
    const auto [factor, siting] = canvas.encoding.grid(c).horizontal;
    // An edge faster than two samples would alias in subsampled chroma.
    const double own_rise = rise > 0 && factor > 1 ? std::max(rise, 2.0 * factor) : rise;
    axes_.at(c) = {ceil_div(canvas.size.width, factor), factor,
                   siting == Siting::centred ? (factor - 1) / 2.0 : 0, Transition{own_rise}};
  }
}

void Row::paint(Stretch stretch, const Ink& ink, std::optional<double> rise_time) {
  for (int c = 0; c < components_; ++c) {
    const Samples& axis = axes_.at(c);
    const Transition edge = rise_time && axis.edge.reach() > 0 ? Transition{*rise_time} : axis.edge;
    const Stretch outer = widened(stretch, edge.reach());
    Stretch flat = widened(stretch, -edge.reach());
    flat.right = std::max(flat.left, flat.right);
    for (const Stretch& slope : {Stretch{outer.left, flat.left}, {flat.right, outer.right}}) {
      blend(
          c, slope, [&](double /*x*/) { return ink[c]; },
          [&](double x) { return edge(x - stretch.left) - edge(x - stretch.right); });
    }
    std::fill(line(c).begin() + axis.from(flat.left), line(c).begin() + axis.from(flat.right),
              ink[c]);
  }
}

}  // namespace itu
