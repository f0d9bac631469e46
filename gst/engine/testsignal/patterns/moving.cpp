// Signals that change with time: the zone plate, and the moving block.
#include <numbers>

#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/text_overlay.hpp"

namespace itu::design {
namespace {

using std::numbers::pi;

// How far into its cycle something is at a field's own instant, from 0 up to 1. It stays exact
// however long the stream has run.
class Cycle {
 public:
  Cycle(const Canvas& canvas, const Rational& cycles_a_second)
      : a_field_{canvas.frame_rate > 0 ? cycles_a_second / canvas.frame_rate / 2 : 0} {}

  double operator()(const RenderTime& moment) const {
    const Int128 fields = (Int128{2} * moment.frame + moment.field) % a_field_.den();
    const Int128 rest = fields * a_field_.num() % a_field_.den();
    return static_cast<double>(rest < 0 ? rest + a_field_.den() : rest) /
           static_cast<double>(a_field_.den());
  }

 private:
  Rational a_field_;
};

}  // namespace

// cos(a + b) from the cosine and sine of a, which depend on the column alone.
void zone_plate(Scene& scene, const SignalOptions& options) {
  const Canvas& canvas = scene.canvas;
  const Size centre{canvas.size.width / 2, canvas.size.height / 2};
  const auto squeeze = static_cast<double>(1 / (canvas.pixel_aspect * canvas.pixel_aspect));
  // Half a cycle a sample at the sides; in a tall picture, half a cycle a row at top and bottom.
  const double curvature = pi / std::max<double>(canvas.size.width, canvas.size.height * squeeze);
  std::vector<double> cosines(canvas.size.width);
  std::vector<double> sines(canvas.size.width);
  for (int x = 0; x < canvas.size.width; ++x) {
    cosines[x] = std::cos(curvature * (x - centre.width) * (x - centre.width));
    sines[x] = std::sin(curvature * (x - centre.width) * (x - centre.width));
  }
  const Rational speed{std::llround(options.zone_plate_speed * 1e6), 1'000'000};
  const auto paint = [=, cycle = Cycle{canvas, speed}, middle = canvas.grey({1, 2}),
                      peak = (canvas.grey(1) - canvas.grey(0)) * 0.5](Row& row, int y,
                                                                      const RenderTime& moment) {
    const double down = y - centre.height;
    const double angle = curvature * squeeze * down * down - 2 * pi * cycle(moment);
    for (int c = 0; c < row.components() && peak[c] != 0; ++c) {
      const double level = middle[c];
      const double a = peak[c] * std::cos(angle);
      const double b = peak[c] * std::sin(angle);
      const std::span<double> line = row.line(c);
      for (std::size_t x = 0; x < line.size(); ++x)
        line[x] = level + (a * cosines[x] - b * sines[x]);
    }
  };
  scene.layers.push_back({scene.all_rows(), paint, 1, speed != 0});
}

// The block crosses the picture in two seconds, over a scale in tenths of a second.
void motion(Scene& scene, const SignalOptions& /*options*/) {
  constexpr int kTicks = 20;
  const Canvas& canvas = scene.canvas;
  const auto row_at = [&](int percent) { return canvas.down({percent, 400}) * 4; };
  const double width = canvas.size.width;
  scene.add_box(scene.all_rows(), {}, canvas.grey({1, 5}));
  for (int i = 1; i < kTicks; ++i) {
    const double x = width * i / kTicks - 0.5;
    scene.add_box({row_at(61), row_at(i % 5 == 0 ? 67 : 64)}, {x - 3, x + 3}, canvas.grey({3, 4}));
  }

  // The lower part is coloured, to show what a chain does to moving chroma.
  const Cycle cycle{canvas, {1, 2}};
  const auto add_block = [&](RowSpan rows, const Ink& ink) {
    const auto paint = [=](Row& row, int, const RenderTime& moment) {
      for (const int lap : {-1, 0, 1}) {
        const double left = (cycle(moment) + lap + 1.0 / kTicks) * width - 0.5;
        row.paint({left, left + width / 10}, ink);
      }
    };
    scene.layers.push_back({rows, paint, Layer::kAllAlike, true});
  };
  add_block({row_at(42), row_at(54)}, canvas.grey(1));
  add_block({row_at(54), row_at(60)}, canvas.rgb({Rational{3, 4}, 0, 0}));

  const auto count = [interlaced = canvas.scan == Scan::interlaced](const RenderTime& moment) {
    std::string digits = std::to_string(moment.frame);
    digits.insert(0, std::max<std::size_t>(digits.size(), 6) - digits.size(), '0');
    return interlaced ? digits + (moment.field == 0 ? ".1" : ".2") : digits;
  };
  add_readout(scene, count, {canvas.size.width / 2, row_at(75), dot_for(canvas, {1, 15})});
}

}  // namespace itu::design
