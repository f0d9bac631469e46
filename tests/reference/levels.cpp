#include "reference/levels.hpp"

#include <algorithm>

namespace reference {
namespace {

// The filter of EBU R 103 is (1 2 3 4 3 2 1) / 16 along the row and (1 2 1) / 4 down the field.
double smoothed(const Array2<double>& plane, int x, int y, int pitch) {
  double sum = 0;
  for (int j = -1; j <= 1; ++j) {
    const int row = y + j * pitch < 0 || y + j * pitch >= plane.height ? y : y + j * pitch;
    for (int i = -3; i <= 3; ++i) {
      sum += (2 - std::abs(j)) * (4 - std::abs(i)) *
             plane.at(std::clamp(x + i, 0, plane.width - 1), row);
    }
  }
  return sum / 64;
}

}  // namespace

Levels levels(const Picture& picture, const ColourSpec& spec, RowStructure lines,
              Smoothing smoothing) {
  constexpr int kScale = 1 << 16;  // This makes every filtered sample a whole number.
  const int depth = picture.format.depth;
  const Triple<AffineRow> rgb = exact_rows(spec.colour, depth, {kLimited, kRgb}, depth);
  // The luma of R'G'B' is that of the usual matrix for the size of the picture.
  const auto usual_matrix = picture.width() > 1024 ? kMatrix709 : kMatrix601;
  const Colour ycbcr{kLimited, spec.colour.is_rgb() ? usual_matrix : spec.colour.matrix};
  const std::array rows{exact_rows(spec.colour, depth, ycbcr, depth)[0], rgb[0], rgb[1], rgb[2]};
  const Triple<Array2<double>> planes = at_every_pixel(picture, spec, lines);
  Levels result;
  result.fill({picture.width(), picture.height()});
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      Triple<BigInt> codes{};
      for (int k = 0; k < 3; ++k) {
        const double code =
            smoothing == Smoothing::none
                ? planes[k].at(x, y)
                : smoothed(planes[k], x, y, lines == RowStructure::interleaved ? 2 : 1);
        codes[k] = static_cast<long>(code * kScale);
      }
      for (int c = 0; c < 4; ++c) {
        BigInt top = rows[c].constant * kScale;
        for (int k = 0; k < 3; ++k) top += rows[c].gains[k] * codes[k];
        result[c].at(x, y) = static_cast<int>(floor_quotient(top, rows[c].bottom * kScale));
      }
    }
  }
  return result;
}

Array2<int> outside(const Levels& found, const Limits& limits) {
  Array2<int> marks{found[0].width, found[0].height};
  for (int c = 0; c < 4; ++c) {
    for (std::size_t i = 0; i < marks.values.size(); ++i) {
      if (found[c].values[i] < limits.low(c) || found[c].values[i] > limits.high(c))
        marks.values[i] = 1;
    }
  }
  return marks;
}

}  // namespace reference
