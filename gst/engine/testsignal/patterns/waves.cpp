// Signals for frequency response and timing along a line.
#include <numbers>

#include "engine/base/error.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/text_overlay.hpp"

namespace itu::design {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr int kPackets = 6;

// In Hz: a sixth of the bandwidth, to two figures so that the labels are short and true.
double frequency_step(const Canvas& canvas) {
  const double step = canvas.bandwidth() / kPackets;
  const double unit = std::pow(10, std::floor(std::log10(step) + 1e-9) - 1);
  return std::round(step / unit) * unit;
}

Ink swing(const Canvas& canvas, const Rational& luma, const Rational& chroma) {
  return canvas.ycbcr({luma, chroma, chroma}) - canvas.grey(0);
}

// The luma or the chroma half of the picture, around mid-grey and inside the gamut.
struct Half {
  const char* name;
  RowSpan rows;
  Ink peak;
  double step;  // Hz
  int label_row;
};

std::array<Half, 2> halves(const Scene& scene) {
  const Canvas& canvas = scene.canvas;
  const double step = frequency_step(canvas);
  const int factor = std::max(canvas.encoding.layout.chroma_subsampling().horizontal, 2);
  return {{{"Y", scene.band(0, 2), swing(canvas, {3, 10}, 0), step, canvas.down({8, 100})},
           {"CbCr", scene.band(1, 2), swing(canvas, 0, {1, 4}), step / factor,
            canvas.down({92, 100})}}};
}

void add_small_label(Scene& scene, const std::string& text, double x, int y) {
  add_label(scene, text, {static_cast<int>(std::lround(x)), y, dot_for(scene.canvas, {1, 40})});
}

std::string megahertz(double hertz) { return formatted("{:g} MHz", hertz / 1e6); }

// The first seventh of the line has the waves' peak levels, to compare them with.
void add_reference(Scene& scene, const Half& half, const Ink& middle) {
  const auto x = [&](int part) { return scene.canvas.across({part, 8 * (kPackets + 1)}); };
  scene.add_patches(
      half.rows,
      {{0, middle}, {x(1), middle + half.peak}, {x(4), middle - half.peak}, {x(7), middle}});
  add_small_label(scene, half.name, x(4), half.label_row);
}

// 1, 2 or 5 times a power of ten, and no more than `most`.
double round_number(double most) {
  const double power = std::pow(10, std::floor(std::log10(most)));
  return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

}  // namespace

void multiburst(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const Ink middle = canvas.grey({1, 2});
  for (const Half& half : halves(scene)) {
    add_reference(scene, half, middle);
    for (int i = 1; i <= kPackets; ++i) {
      const double cycles = i * half.step / canvas.sampling_rate();  // a sample
      const double centre = canvas.across({2 * i + 1, 2 * (kPackets + 1)});
      // Whole cycles, so that a packet starts and ends at mid-grey.
      const double reach =
          std::floor(0.85 * canvas.size.width / (kPackets + 1) * cycles) / cycles / 2;
      scene.add_shade(half.rows, {centre - reach, centre + reach}, [=, peak = half.peak](double x) {
        return middle + peak * std::sin(kTurn * cycles * (x - centre + reach));
      });
      add_small_label(scene, megahertz(i * half.step), centre, half.label_row);
    }
  }
}

// The frequency rises in a straight line, from zero at the first seventh to the bandwidth.
void sweep(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const Ink middle = canvas.grey({1, 2});
  const double start = canvas.across({1, kPackets + 1});
  const double pitch = 0.13 * canvas.size.width;  // from one label to the next
  for (const Half& half : halves(scene)) {
    add_reference(scene, half, middle);
    const double slope = half.step / canvas.sampling_rate() / pitch;
    scene.add_shade(half.rows, {start, start + kPackets * pitch}, [=, peak = half.peak](double x) {
      return middle + peak * std::sin(kTurn * slope * (x - start) * (x - start) / 2);
    });
    for (int i = 1; i <= kPackets; ++i) {
      add_small_label(scene, megahertz(i * half.step), start + i * pitch, half.label_row);
    }
  }
}

// T is half a period of the bandwidth. The pulse peaks on a sample.
void pulse_and_bar(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const double width = canvas.sampling_rate() / (kPackets * frequency_step(canvas));
  const double centre = canvas.across({1, 4});
  const auto paint = [=, white = canvas.grey(1)](Row& row, int, const RenderTime&) {
    row.stencil({centre - width, centre + width}, white,
                [&](double x) { return pulse(x - centre, width); });
  };
  scene.layers.push_back({scene.all_rows(), paint});
  scene.add_box(scene.all_rows(), canvas.columns(canvas.across({1, 2}), canvas.across({7, 8})),
                canvas.grey(1));
}

// Chroma is 0.4% higher in frequency than luma, and in phase at the centre. Their difference has a
// null there, which moves right by 251 times any delay of chroma.
void bowtie(Scene& scene, const SignalOptions& /*options*/) {
  constexpr double kRatio = 1.004;
  constexpr double kMagnification = kRatio / (kRatio - 1);
  const Canvas& canvas = scene.canvas;
  const double rate = canvas.sampling_rate();
  const double cycles = frequency_step(canvas) / rate;
  const int centre = canvas.size.width / 2;
  scene.add_shade(scene.all_rows(), {},
                  [=, middle = canvas.grey({1, 2}), luma = swing(canvas, {1, 6}, 0),
                   chroma = swing(canvas, 0, {1, 6})](double x) {
                    const double phase = kTurn * cycles * (x - centre);
                    return middle + luma * std::sin(phase) + chroma * std::sin(phase * kRatio);
                  });

  const RowSpan scale{canvas.down({4, 5}), canvas.size.height};
  scene.add_box(scale, {}, canvas.grey(0));
  const double samples_a_nanosecond = kMagnification * rate / 1e9;
  const double step = round_number(canvas.size.width / 8.0 / samples_a_nanosecond);
  const double pitch = step * samples_a_nanosecond;
  const int count = static_cast<int>(0.45 * canvas.size.width / pitch);
  const int label_width = 8 * 6 * dot_for(canvas, {1, 40});
  for (int i = -count; i <= count; ++i) {
    const double x = centre + i * pitch;
    scene.add_box({scale.first, canvas.down({i == 0 ? 88 : 86, 100})}, {x - 3, x + 3},
                  canvas.grey(1));
    if (pitch < label_width && i % 2 != 0) continue;
    add_small_label(scene, formatted("{}{:g} ns", i > 0 ? "+" : "", i * step), x,
                    canvas.down({92, 100}));
  }
}

}  // namespace itu::design
