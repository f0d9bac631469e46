// Derives codes, positions and frequencies from the format of a test signal.
#include "engine/testsignal/canvas.hpp"

#include <cmath>
#include <tuple>

#include "engine/standard/systems.hpp"
#include "engine/standard/ycbcr.hpp"
#include "engine/testsignal/bt2111.hpp"

namespace itu {
namespace {

// BT.601's 480 and 486 lines are parts of the same raster as BT.1358's 483.
bool has_raster_of(Size size, const System& system) {
  return size.width == system.size.width && std::abs(size.height - system.size.height) <= 3;
}

Rational sampling_rate_of(const Canvas& canvas, const System& system) {
  const Rational area = has_raster_of(canvas.size, system)
                            ? 1
                            : Rational{Int128{canvas.size.width} * canvas.size.height,
                                       Int128{system.size.width} * system.size.height};
  const Rational rate = canvas.frame_rate > 0 ? canvas.frame_rate : system.frame_rate;
  return area * rate * system.sampling.total_lines * system.sampling.total_samples;
}

}  // namespace

const System& closest_system(Size size, const Rational& frame_rate) {
  return *std::ranges::min_element(kSystems, {}, [&](const System& system) {
    // Systems with non-square pixels (BT.709 Part 1, and SD) are used only for their own sizes.
    // UHD has no bandwidth or rise time of its own, and scales those of 1080 lines.
    const bool fits =
        !system.is_uhd() && (has_raster_of(size, system) || system.wide_pixel_aspect == 1);
    // A multiple of a system's rate keeps its line length, so 100 frames/s is closest to 50.
    const bool is_multiple = (frame_rate / system.frame_rate).den() == 1;
    return std::tuple{!fits, !has_raster_of(size, system),
                      std::abs(size.height - system.size.height), !is_multiple,
                      (frame_rate - system.frame_rate).abs()};
  });
}

CodeColour Canvas::rgb(const Vector3<Rational>& signal) const {
  const Vector3<Rational> components = encoding_matrix(encoding.colorimetry.matrix) * signal;
  CodeColour colour{};
  for (int c = 0; c < 3 && encoding.layout.has(c); ++c) {
    const auto [scale, offset] = encoding.quantization(c);
    const Rational code = scale * components[c] + offset;
    // A code just below a half must not reach that half as a double, or it would round up.
    constexpr double kMargin = 1e-9;
    colour[c] =
        std::min(static_cast<double>(code), static_cast<double>(code.round()) + 0.5 - kMargin);
  }
  return colour;
}

CodeColour Canvas::graphics_white() const {
  const DynamicRange range = dynamic_range_of(encoding.colorimetry.transfer);
  return grey(
      range == DynamicRange::sdr
          ? 1
          : bt2111::levels_for(range, encoding.colorimetry.range, encoding.layout.depth(0)).main);
}

CodeColour Canvas::ycbcr(const Vector3<Rational>& signal) const {
  const Matrix components = encoding.colorimetry.matrix;
  const Matrix matrix = components != Matrix::rgb ? components
                        : encoding.colorimetry.primaries == Primaries::bt2020
                            ? Matrix::bt2020
                            : closest_system(size, frame_rate).colorimetry.matrix;
  return rgb(encoding_matrix(matrix).inverse() * signal);
}

ColumnSpan Canvas::columns(int first, int end) const {
  ColumnSpan span;
  if (first > 0) span.left = first - 0.5;
  if (end < size.width) span.right = end - 0.5;
  return first < end ? span : ColumnSpan{0, 0};
}

int Canvas::column_at(const Rational& fraction) const {
  return static_cast<int>((fraction * size.width).round());
}

int Canvas::row_at(const Rational& fraction) const {
  return static_cast<int>((fraction * size.height).round());
}

int Canvas::field_of(int y) const {
  return scan == Scan::interlaced ? (y + (field_order == FieldOrder::top_first ? 0 : 1)) % 2 : 0;
}

double Canvas::sampling_rate() const {
  return static_cast<double>(sampling_rate_of(*this, closest_system(size, frame_rate)));
}

double Canvas::bandwidth() const {
  const System& system = closest_system(size, frame_rate);
  return static_cast<double>(sampling_rate_of(*this, system) / system.sampling_rate()) *
         system.sampling.bandwidth_mhz * 1e6;
}

double Canvas::rise_time() const {
  if (edges == Edges::hard) return 0;
  // A BT.601 system has no analogue timing, and takes that of the BT.1358 system with its lines.
  const int lines = closest_system(size, frame_rate).sampling.total_lines;
  const auto has_timing = [lines](const System& system) {
    return system.analogue && system.sampling.total_lines == lines;
  };
  const AnalogueTiming& sync = std::ranges::find_if(kSystems, has_timing)->analogue.value();
  return static_cast<double>(std::max(sync.rise, sync.blanking_rise.value_or(0)));
}

}  // namespace itu
