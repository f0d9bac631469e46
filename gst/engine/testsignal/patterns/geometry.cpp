// The geometry pattern: a crosshatch with a circle, safe areas and a mark on the outermost samples.
#include "engine/base/text.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/text_overlay.hpp"

namespace itu::builders {
namespace {

// Draws lines that are a few samples wide and two rows high, so that both fields show them.
class LineDrawer {
 public:
  explicit LineDrawer(Scene& scene) : scene_{scene}, width_{scene.canvas.rise_time()} {}

  void vertical(double x, RowSpan rows, const CodeColour& colour) {
    scene_.add_masked(rows, {x - width_ - 1, x + width_ + 1}, colour,
                      [x, width = width_](double at) { return profile(at - x, width); });
  }

  // The line is centred between rows `y - 1` and `y`.
  void horizontal(int y, ColumnSpan span, const CodeColour& colour) {
    scene_.add_box({y - 1, y + 1}, span, colour);
  }

  // The circle is centred on the picture, and `radius` is in rows.
  void circle(double radius, const CodeColour& colour) {
    const Canvas& canvas = scene_.canvas;
    const double x0 = (canvas.size.width - 1) / 2.0;
    const double y0 = (canvas.size.height - 1) / 2.0;
    const auto aspect = static_cast<double>(canvas.pixel_aspect);
    const auto paint = [=, width = width_](CanvasRow& row, int y, const RenderTime&) {
      const auto chord = [&](double r) {
        return std::sqrt(std::max(r * r - (y - y0) * (y - y0), 0.0)) / aspect;
      };
      const double outer = chord(radius + width + 1);
      const double inner = chord(std::max(radius - width - 1, 0.0));
      for (const ColumnSpan& arc : {ColumnSpan{x0 - outer, x0 - inner}, {x0 + inner, x0 + outer}}) {
        row.paint_masked(arc, colour, [&](double x) {
          return profile(std::hypot((x - x0) * aspect, y - y0) - radius, width);
        });
      }
    };
    scene_.layers.push_back({scene_.all_rows(), paint, 1});
  }

 private:
  static double profile(double distance, double width) {
    if (width > 0) return sine_squared(distance, width);
    return distance >= -1 && distance < 1 ? 1 : 0;
  }

  Scene& scene_;
  double width_;  // at half height; zero for hard edges
};

}  // namespace

void geometry(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const auto [width, height] = canvas.size;
  LineDrawer lines{scene};

  // The cells are square, and twelve of them fill the height.
  constexpr int kCells = 12;
  const CodeColour hatch = canvas.grey({2, 5});
  for (int i = 1; i < kCells; ++i) lines.horizontal(canvas.row_at({i, kCells}), {}, hatch);
  const double cell = std::max(height / static_cast<double>(kCells * canvas.pixel_aspect), 2.0);
  for (int most = static_cast<int>((width - 2) / cell / 2), i = -most; i <= most; ++i) {
    lines.vertical((width - 1) / 2.0 + i * cell, scene.all_rows(), hatch);
  }

  // The action-safe area is 93% of the picture, and the graphics-safe area is 90%.
  const CodeColour frame = canvas.grey({3, 4});
  for (const int percent : {93, 90}) {
    const int left = canvas.column_at({100 - percent, 200});
    const int top = canvas.row_at({100 - percent, 200});
    for (const int x : {left, width - left}) lines.vertical(x - 0.5, {top, height - top}, frame);
    for (const int y : {top, height - top})
      lines.horizontal(y, canvas.columns(left, width - left), frame);
    add_label(scene, formatted("{}%", percent),
              {canvas.column_at({percent == 93 ? 2 : 3, 16}), top, dot_size_for(canvas, {1, 70})});
  }

  const CodeColour white = canvas.grey(1);
  const double span = std::min<double>(height, static_cast<double>(width * canvas.pixel_aspect));
  lines.circle(span * 5 / kCells, white);

  // The border is one sample wide with hard edges, so that a crop of one sample shows.
  for (const int y : {0, height - 1}) scene.add_box({y, y + 1}, {}, white);
  const auto sides = [white, last = width - 1](CanvasRow& row, int, const RenderTime&) {
    for (const int x : {0, last}) row.paint({x - 0.5, x + 0.5}, white, 0);
  };
  scene.layers.push_back({scene.all_rows(), sides});
}

}  // namespace itu::builders
