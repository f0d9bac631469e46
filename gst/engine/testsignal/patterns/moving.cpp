// The patterns that change with time: the zone plate, the moving block, the ball and snow.
#include <numbers>

#include "engine/base/text.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/text_overlay.hpp"

namespace itu::builders {
namespace {

using std::numbers::pi;

// Gives the phase of a periodic motion at the time of a field, from 0 up to 1. It uses integers, so
// it stays exact however long the stream runs.
class Cycle {
 public:
  Cycle(const Canvas& canvas, const Rational& cycles_per_second)
      : cycles_per_field_{canvas.frame_rate > 0 ? cycles_per_second / canvas.frame_rate / 2 : 0} {}

  double operator()(const RenderTime& time) const {
    const Int128 fields = (Int128{2} * time.frame + time.field) % cycles_per_field_.den();
    const Int128 rest = fields * cycles_per_field_.num() % cycles_per_field_.den();
    return static_cast<double>(rest < 0 ? rest + cycles_per_field_.den() : rest) /
           static_cast<double>(cycles_per_field_.den());
  }

 private:
  Rational cycles_per_field_;
};

// Returns bits that look random, with the steps of the SplitMix64 generator. Snow needs a function
// with no state, so that a frame is the same after a seek.
constexpr std::uint64_t scrambled(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t bits = seed + (index + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

}  // namespace

// Each sample is cos(a + b), where a depends on the column and b on the row and the time. Tables of
// cos(a) and sin(a) save a cosine for every sample.
void zone_plate(Scene& scene, const SignalOptions& options) {
  const Canvas& canvas = scene.canvas;
  const Size centre{canvas.size.width / 2, canvas.size.height / 2};
  const auto vertical_scale = static_cast<double>(1 / (canvas.pixel_aspect * canvas.pixel_aspect));
  // The frequency reaches half the sampling rate at the sides, or at top and bottom if tall.
  const double curvature =
      pi / std::max<double>(canvas.size.width, canvas.size.height * vertical_scale);
  std::vector<double> cosines(canvas.size.width);
  std::vector<double> sines(canvas.size.width);
  for (int x = 0; x < canvas.size.width; ++x) {
    cosines[x] = std::cos(curvature * (x - centre.width) * (x - centre.width));
    sines[x] = std::sin(curvature * (x - centre.width) * (x - centre.width));
  }
  const Rational speed{std::llround(options.zone_plate_speed * 1e6), 1'000'000};
  const auto paint = [=, cycle = Cycle{canvas, speed}, middle = canvas.grey({1, 2}),
                      peak = (canvas.grey(1) - canvas.grey(0)) * 0.5](CanvasRow& row, int y,
                                                                      const RenderTime& time) {
    const double down = y - centre.height;
    const double angle = curvature * vertical_scale * down * down - 2 * pi * cycle(time);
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

// A block crosses the picture in two seconds, over a scale in tenths of a second.
void motion(Scene& scene, const SignalOptions& /*options*/) {
  constexpr int kTicks = 20;
  const Canvas& canvas = scene.canvas;
  const auto row_at = [&](int percent) { return canvas.row_at({percent, 400}) * 4; };
  const double width = canvas.size.width;
  scene.add_box(scene.all_rows(), {}, canvas.grey({1, 5}));
  for (int i = 1; i < kTicks; ++i) {
    const double x = width * i / kTicks - 0.5;
    scene.add_box({row_at(61), row_at(i % 5 == 0 ? 67 : 64)}, {x - 3, x + 3}, canvas.grey({3, 4}));
  }

  // The block's lower part is red, to show what a chain does to moving chroma.
  const Cycle cycle{canvas, {1, 2}};
  const auto add_block = [&](RowSpan rows, const CodeColour& colour) {
    const auto paint = [=](CanvasRow& row, int, const RenderTime& time) {
      for (const int wrap : {-1, 0, 1}) {
        const double left = (cycle(time) + wrap + 1.0 / kTicks) * width - 0.5;
        row.paint({left, left + width / 10}, colour);
      }
    };
    scene.layers.push_back({rows, paint, Layer::kAllRows, true});
  };
  add_block({row_at(42), row_at(54)}, canvas.grey(1));
  add_block({row_at(54), row_at(60)}, canvas.rgb({Rational{3, 4}, 0, 0}));

  const auto count = [interlaced = canvas.scan == Scan::interlaced](const RenderTime& time) {
    return interlaced ? formatted("{:06}.{}", time.frame, time.field + 1)
                      : formatted("{:06}", time.frame);
  };
  add_moving_label(scene, count,
                   {canvas.size.width / 2, row_at(75), dot_size_for(canvas, {1, 15})});
}

// The ball swings from side to side in 8 seconds, and up and down in 5. Lengths are in rows.
void ball(Scene& scene, const SignalOptions& options) {
  const CodeColour colour = use_foreground(scene.canvas, options);
  const Canvas& canvas = scene.canvas;
  const auto aspect = static_cast<double>(canvas.pixel_aspect);
  const double width = canvas.size.width * aspect;
  const double height = canvas.size.height;
  const double radius = std::min(width, height) / 12;
  const Transition edge{canvas.rise_time()};
  const double reach = radius + edge.half_width();
  const auto paint = [=, across = Cycle{canvas, {1, 8}}, down = Cycle{canvas, {1, 5}}](
                         CanvasRow& row, int y, const RenderTime& time) {
    const auto centre = [reach](double length, double phase) {
      return length / 2 + std::max(length / 2 - reach, 0.0) * std::sin(2 * pi * phase);
    };
    const double below = y + 0.5 - centre(height, down(time));
    if (std::abs(below) > reach) return;
    const double middle = centre(width, across(time)) / aspect - 0.5;
    row.paint_masked({middle - reach / aspect, middle + reach / aspect}, colour, [&](double x) {
      return edge(radius - std::hypot((x - middle) * aspect, below));
    });
  };
  scene.layers.push_back({scene.all_rows(), paint, 1, true});
}

void add_snow(Scene& scene, RowSpan rows, int first_column, const CodeColour& colour) {
  constexpr int kLevelBits = 16;
  const CodeColour black = scene.canvas.grey(0);
  const CodeColour step = (colour - black) * (1.0 / ((1 << kLevelBits) - 1));
  const auto paint = [=, layout = scene.canvas.encoding.layout](CanvasRow& row, int y,
                                                                const RenderTime& time) {
    const std::uint64_t seed = scrambled(scrambled(0, time.frame), y);
    for (int c = 0; c < row.line_count(); ++c) {
      const int pitch = layout.subsampling(c).horizontal;
      const std::span<double> line = row.line(c);
      const double base = black.component(c);
      const double gain = step.component(c);
      for (std::size_t i = ceil_div(first_column, pitch); i < line.size(); ++i) {
        // White snow has no chroma, which saves half of the work.
        const int level =
            gain == 0 ? 0 : static_cast<int>(scrambled(seed, i * pitch) >> (64 - kLevelBits));
        line[i] = base + gain * level;
      }
    }
  };
  scene.layers.push_back({rows, paint, 1, true});
}

void snow(Scene& scene, const SignalOptions& options) {
  add_snow(scene, scene.all_rows(), 0, use_foreground(scene.canvas, options));
}

}  // namespace itu::builders
