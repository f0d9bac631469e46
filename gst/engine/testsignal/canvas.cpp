#include "engine/testsignal/canvas.hpp"

#include <cmath>
#include <tuple>

#include "engine/standard/systems.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// BT.601's 480 and 486 lines are parts of the same raster as BT.1358's 483.
bool has_raster_of(Size size, const System& model) {
  return size.width == model.size.width && std::abs(size.height - model.size.height) <= 3;
}

Rational sampling_rate_of(const Canvas& canvas, const System& model) {
  const Rational area = has_raster_of(canvas.size, model)
                            ? 1
                            : Rational{Int128{canvas.size.width} * canvas.size.height,
                                       Int128{model.size.width} * model.size.height};
  const Rational rate = canvas.frame_rate > 0 ? canvas.frame_rate : model.frame_rate;
  return area * rate * model.sampling.total_lines * model.sampling.total_samples;
}

}  // namespace

const System& closest_system(Size size, const Rational& frame_rate) {
  return *std::ranges::min_element(kSystems, {}, [&](const System& system) {
    // Part 1's rasters and the SD ones stand for their own sizes only.
    const bool fits = has_raster_of(size, system) || system.wide_pixel_aspect == 1;
    // A multiple of a system's rate keeps its line length: 100 frames/s is like 50.
    const bool in_step = (frame_rate / system.frame_rate).den() == 1;
    return std::tuple{!fits, !has_raster_of(size, system),
                      std::abs(size.height - system.size.height), !in_step,
                      (frame_rate - system.frame_rate).abs()};
  });
}

Ink Canvas::rgb(const Vector3<Rational>& signal) const {
  const Vector3<Rational> own = encoding_matrix(encoding.colorimetry.matrix) * signal;
  Ink ink{};
  for (int c = 0; c < 3 && encoding.layout.has(c); ++c) {
    const auto [scale, offset] = encoding.quantization(c);
    const Rational code = scale * own[c] + offset;
    // A value just short of a half must not be taken for one.
    constexpr double kClearance = 1e-9;
    ink[c] =
        std::min(static_cast<double>(code), static_cast<double>(code.round()) + 0.5 - kClearance);
  }
  return ink;
}

Ink Canvas::ycbcr(const Vector3<Rational>& signal) const {
  const Matrix own = encoding.colorimetry.matrix;
  const Matrix matrix =
      own != Matrix::rgb ? own : closest_system(size, frame_rate).colorimetry.matrix;
  return rgb(encoding_matrix(matrix).inverse() * signal);
}

Stretch Canvas::columns(int first, int end) const {
  Stretch stretch;
  if (first > 0) stretch.left = first - 0.5;
  if (end < size.width) stretch.right = end - 0.5;
  return first < end ? stretch : Stretch{0, 0};
}

int Canvas::across(const Rational& share) const {
  return static_cast<int>((share * size.width).round());
}

int Canvas::down(const Rational& share) const {
  return static_cast<int>((share * size.height).round());
}

int Canvas::field_of(int y) const {
  return scan == Scan::interlaced ? (y + (field_order == FieldOrder::top_first ? 0 : 1)) % 2 : 0;
}

double Canvas::sampling_rate() const {
  return static_cast<double>(sampling_rate_of(*this, closest_system(size, frame_rate)));
}

double Canvas::bandwidth() const {
  const System& model = closest_system(size, frame_rate);
  return static_cast<double>(sampling_rate_of(*this, model) / model.sampling_rate()) *
         model.sampling.bandwidth_mhz * 1e6;
}

double Canvas::rise_time() const {
  if (edges == Edges::hard) return 0;
  // A BT.601 system has no analogue timing, and takes that of the BT.1358 system with its lines.
  const int lines = closest_system(size, frame_rate).sampling.total_lines;
  const AnalogueTiming& sync = *std::ranges::find_if(kSystems, [lines](const System& system) {
                                  return system.analogue && system.sampling.total_lines == lines;
                                })->analogue;
  return static_cast<double>(std::max(sync.rise, sync.blanking_rise.value_or(0)));
}

}  // namespace itu
