#include "reference/cube.hpp"

#include <algorithm>
#include <cmath>

namespace reference {
namespace {

std::string line_of(const Triple<double>& numbers) {
  return std::to_string(numbers[0]) + " " + std::to_string(numbers[1]) + " " +
         std::to_string(numbers[2]) + "\n";
}

}  // namespace

Cube& Cube::sample(const std::function<Triple<double>(const Triple<double>&)>& function) {
  for (int i = 0; i < (axes == 1 ? size : size * size * size); ++i) {
    const Triple<int> point =
        axes == 1 ? Triple<int>{i, i, i} : Triple<int>{i % size, i / size % size, i / size / size};
    Triple<double> input{};
    for (int c = 0; c < 3; ++c) input[c] = low[c] + (high[c] - low[c]) * point[c] / (size - 1);
    for (double& value : rows.emplace_back(function(input))) value = std::round(value * 1e6) / 1e6;
  }
  return *this;
}

std::string Cube::rows_text() const {
  std::string result;
  for (const Triple<double>& row : rows) result += line_of(row);
  return result;
}

std::string Cube::text() const {
  return "LUT_" + std::to_string(axes) + "D_SIZE " + std::to_string(size) + "\nDOMAIN_MIN " +
         line_of(low) + "DOMAIN_MAX " + line_of(high) + rows_text();
}

Triple<double> Cube::at(const Triple<double>& rgb, bool is_trilinear) const {
  Triple<int> corner{};
  Triple<double> fraction{};
  for (int c = 0; c < 3; ++c) {
    const double place = std::clamp((rgb[c] - low[c]) / (high[c] - low[c]), 0.0, 1.0) * (size - 1);
    corner[c] = std::min(static_cast<int>(place), size - 2);
    fraction[c] = place - corner[c];
  }
  const auto row = [&](const Triple<int>& point) {
    return rows.at(point[0] + size * (point[1] + size * point[2]));
  };
  Triple<double> result{};
  if (axes == 1) {
    for (int c = 0; c < 3; ++c)
      result[c] = std::lerp(rows.at(corner[c])[c], rows.at(corner[c] + 1)[c], fraction[c]);
  } else if (is_trilinear) {
    for (int bits = 0; bits < 8; ++bits) {
      Triple<int> point = corner;
      double weight = 1;
      for (int c = 0; c < 3; ++c) {
        point[c] += bits >> c & 1;
        weight *= point[c] > corner[c] ? fraction[c] : 1 - fraction[c];
      }
      for (int c = 0; c < 3; ++c) result[c] += weight * row(point)[c];
    }
  } else {
    Triple<int> order{0, 1, 2};
    std::ranges::sort(order, std::greater{}, [&](int axis) { return fraction[axis]; });
    result = row(corner);
    for (const int axis : order) {
      const Triple<double> before = row(corner);
      ++corner[axis];
      for (int c = 0; c < 3; ++c) result[c] += (row(corner)[c] - before[c]) * fraction[axis];
    }
  }
  return result;
}

}  // namespace reference
