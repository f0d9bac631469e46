// The crosshatch with its circle, safe areas and outermost samples.
#include "engine/base/error.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/text_overlay.hpp"

namespace itu::design {
namespace {

// Lines are a few samples wide and two rows high, so that each field has them.
class Draughtsman {
 public:
  explicit Draughtsman(Scene& scene) : scene_{scene}, width_{scene.canvas.rise_time()} {}

  void upright(double x, RowSpan rows, const Ink& ink) {
    const auto paint = [x, ink, width = width_](Row& row, int, const RenderTime&) {
      row.stencil({x - width - 1, x + width + 1}, ink,
                  [&](double place) { return profile(place - x, width); });
    };
    scene_.layers.push_back({rows, paint});
  }

  // Between rows `y - 1` and `y`.
  void level(int y, Stretch stretch, const Ink& ink) {
    scene_.add_box({y - 1, y + 1}, stretch, ink);
  }

  // Around the picture's centre; `radius` is in rows.
  void circle(double radius, const Ink& ink) {
    const Canvas& canvas = scene_.canvas;
    const double x0 = (canvas.size.width - 1) / 2.0;
    const double y0 = (canvas.size.height - 1) / 2.0;
    const auto aspect = static_cast<double>(canvas.pixel_aspect);
    const auto paint = [=, width = width_](Row& row, int y, const RenderTime&) {
      const auto chord = [&](double r) {
        return std::sqrt(std::max(r * r - (y - y0) * (y - y0), 0.0)) / aspect;
      };
      const double outer = chord(radius + width + 1);
      const double inner = chord(std::max(radius - width - 1, 0.0));
      for (const Stretch& arc : {Stretch{x0 - outer, x0 - inner}, {x0 + inner, x0 + outer}}) {
        row.stencil(arc, ink, [&](double x) {
          return profile(std::hypot((x - x0) * aspect, y - y0) - radius, width);
        });
      }
    };
    scene_.layers.push_back({scene_.all_rows(), paint, 1});
  }

 private:
  static double profile(double distance, double width) {
    if (width > 0) return pulse(distance, width);
    return distance >= -1 && distance < 1 ? 1 : 0;
  }

  Scene& scene_;
  double width_;  // at half height; zero for hard edges
};

}  // namespace

void geometry(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const auto [width, height] = canvas.size;
  Draughtsman pen{scene};

  // Square cells, twelve to the height.
  constexpr int kCells = 12;
  const Ink hatch = canvas.grey({2, 5});
  for (int i = 1; i < kCells; ++i) pen.level(canvas.down({i, kCells}), {}, hatch);
  const double cell = std::max(height / static_cast<double>(kCells * canvas.pixel_aspect), 2.0);
  for (int most = static_cast<int>((width - 2) / cell / 2), i = -most; i <= most; ++i) {
    pen.upright((width - 1) / 2.0 + i * cell, scene.all_rows(), hatch);
  }

  // Safe for action, and for graphics.
  const Ink frame = canvas.grey({3, 4});
  for (const int percent : {93, 90}) {
    const int left = canvas.across({100 - percent, 200});
    const int top = canvas.down({100 - percent, 200});
    for (const int x : {left, width - left}) pen.upright(x - 0.5, {top, height - top}, frame);
    for (const int y : {top, height - top}) pen.level(y, canvas.columns(left, width - left), frame);
    add_label(scene, formatted("{}%", percent),
              {canvas.across({percent == 93 ? 2 : 3, 16}), top, dot_for(canvas, {1, 70})});
  }

  const Ink white = canvas.grey(1);
  const double span = std::min<double>(height, static_cast<double>(width * canvas.pixel_aspect));
  pen.circle(span * 5 / kCells, white);

  // One sample wide and never shaped, so that the loss of one shows.
  for (const int y : {0, height - 1}) scene.add_box({y, y + 1}, {}, white);
  const auto sides = [white, last = width - 1](Row& row, int, const RenderTime&) {
    for (const int x : {0, last}) row.paint({x - 0.5, x + 0.5}, white, 0);
  };
  scene.layers.push_back({scene.all_rows(), sides});
}

}  // namespace itu::design
