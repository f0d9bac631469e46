// The patterns that measure frequency response and timing along a line.
#include <numbers>

#include "engine/base/text.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/text_overlay.hpp"

namespace itu::builders {
namespace {

constexpr double kTwoPi = 2 * std::numbers::pi;
constexpr int kBursts = 6;

// Returns a sixth of the bandwidth in Hz, rounded to two figures so that labels are short and true.
double frequency_step(const Canvas& canvas) {
  const double step = canvas.bandwidth() / kBursts;
  const double unit = std::pow(10, std::floor(std::log10(step) + 1e-9) - 1);
  return std::round(step / unit) * unit;
}

CodeColour swing(const Canvas& canvas, const Rational& luma, const Rational& chroma) {
  return canvas.ycbcr({luma, chroma, chroma}) - canvas.grey(0);
}

// The upper (luma) or lower (chroma) half of the picture. Its waves swing around mid-grey, and stay
// inside the gamut.
struct Half {
  const char* name;
  RowSpan rows;
  CodeColour peak;
  double step;  // Hz
  int label_row;
};

std::array<Half, 2> halves(const Scene& scene) {
  const Canvas& canvas = scene.canvas;
  const double step = frequency_step(canvas);
  const int factor = std::max(canvas.encoding.layout.chroma_subsampling().horizontal, 2);
  return {{{"Y", scene.band(0, 2), swing(canvas, {3, 10}, 0), step, canvas.row_at({8, 100})},
           {"CbCr", scene.band(1, 2), swing(canvas, 0, {1, 4}), step / factor,
            canvas.row_at({92, 100})}}};
}

void add_small_label(Scene& scene, const std::string& text, double x, int y) {
  add_label(scene, text,
            {static_cast<int>(std::lround(x)), y, dot_size_for(scene.canvas, {1, 40})});
}

std::string megahertz(double hertz) { return formatted("{:g} MHz", hertz / 1e6); }

// Fills the first seventh of the line with flags at the waves' peak levels, for comparison.
void add_reference(Scene& scene, const Half& half, const CodeColour& middle) {
  const auto x = [&](int part) { return scene.canvas.column_at({part, 8 * (kBursts + 1)}); };
  scene.add_patches(
      half.rows,
      {{0, middle}, {x(1), middle + half.peak}, {x(4), middle - half.peak}, {x(7), middle}});
  add_small_label(scene, half.name, x(4), half.label_row);
}

// Returns the largest number up to `limit` that is 1, 2 or 5 times a power of ten.
double round_number(double limit) {
  const double power = std::pow(10, std::floor(std::log10(limit)));
  return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

}  // namespace

void multiburst(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const CodeColour middle = canvas.grey({1, 2});
  for (const Half& half : halves(scene)) {
    add_reference(scene, half, middle);
    for (int i = 1; i <= kBursts; ++i) {
      const double cycles = i * half.step / canvas.sampling_rate();  // per sample
      const double centre = canvas.column_at({2 * i + 1, 2 * (kBursts + 1)});
      // A burst has a whole number of cycles, so that it starts and ends at mid-grey.
      const double half_width =
          std::floor(0.85 * canvas.size.width / (kBursts + 1) * cycles) / cycles / 2;
      scene.add_waveform(
          half.rows, {centre - half_width, centre + half_width}, [=, peak = half.peak](double x) {
            return middle + peak * std::sin(kTwoPi * cycles * (x - centre + half_width));
          });
      add_small_label(scene, megahertz(i * half.step), centre, half.label_row);
    }
  }
}

// The frequency rises linearly, from zero after the first seventh of the line to the bandwidth.
void sweep(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const CodeColour middle = canvas.grey({1, 2});
  const double start = canvas.column_at({1, kBursts + 1});
  const double pitch = 0.13 * canvas.size.width;  // from one label to the next
  for (const Half& half : halves(scene)) {
    add_reference(scene, half, middle);
    const double slope = half.step / canvas.sampling_rate() / pitch;
    scene.add_waveform(
        half.rows, {start, start + kBursts * pitch}, [=, peak = half.peak](double x) {
          return middle + peak * std::sin(kTwoPi * slope * (x - start) * (x - start) / 2);
        });
    for (int i = 1; i <= kBursts; ++i) {
      add_small_label(scene, megahertz(i * half.step), start + i * pitch, half.label_row);
    }
  }
}

// The pulse is 2T wide, where T is half a period of the bandwidth. Its peak lies on a sample.
void pulse_and_bar(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const double width = canvas.sampling_rate() / (kBursts * frequency_step(canvas));
  const double centre = canvas.column_at({1, 4});
  scene.add_masked(scene.all_rows(), {centre - width, centre + width}, canvas.grey(1),
                   [=](double x) { return sine_squared(x - centre, width); });
  scene.add_box(scene.all_rows(),
                canvas.columns(canvas.column_at({1, 2}), canvas.column_at({7, 8})), canvas.grey(1));
}

// Chroma is 0.4% higher in frequency than luma, and in phase with it at the centre. Their
// difference has a null there, which moves right by 251 times any delay of chroma.
void bowtie(Scene& scene, const SignalOptions& /*options*/) {
  constexpr double kRatio = 1.004;
  constexpr double kMagnification = kRatio / (kRatio - 1);
  const Canvas& canvas = scene.canvas;
  const double rate = canvas.sampling_rate();
  const double cycles = frequency_step(canvas) / rate;
  const int centre = canvas.size.width / 2;
  scene.add_waveform(scene.all_rows(), {},
                     [=, middle = canvas.grey({1, 2}), luma = swing(canvas, {1, 6}, 0),
                      chroma = swing(canvas, 0, {1, 6})](double x) {
                       const double phase = kTwoPi * cycles * (x - centre);
                       return middle + luma * std::sin(phase) + chroma * std::sin(phase * kRatio);
                     });

  const RowSpan scale{canvas.row_at({4, 5}), canvas.size.height};
  scene.add_box(scale, {}, canvas.grey(0));
  const double samples_per_ns = kMagnification * rate / 1e9;
  const double step = round_number(canvas.size.width / 8.0 / samples_per_ns);
  const double pitch = step * samples_per_ns;
  const int count = static_cast<int>(0.45 * canvas.size.width / pitch);
  const int label_width = 8 * 6 * dot_size_for(canvas, {1, 40});
  for (int i = -count; i <= count; ++i) {
    const double x = centre + i * pitch;
    scene.add_box({scale.first, canvas.row_at({i == 0 ? 88 : 86, 100})}, {x - 3, x + 3},
                  canvas.grey(1));
    if (pitch < label_width && i % 2 != 0) continue;
    add_small_label(scene, formatted("{}{:g} ns", i > 0 ? "+" : "", i * step), x,
                    canvas.row_at({92, 100}));
  }
}

}  // namespace itu::builders
