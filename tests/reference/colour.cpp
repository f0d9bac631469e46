#include "reference/colour.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace reference {
namespace {

using Real = long double;
using Columns = Triple<Triple<Real>>;

// Returns x and y of red, green, blue and white. `primaries` is GStreamer's number for them.
std::array<Real, 8> chromaticities(int primaries) {
  static const std::map<int, std::array<Real, 8>> table{
      {1, {0.64L, 0.33L, 0.30L, 0.60L, 0.15L, 0.06L, 0.3127L, 0.329L}},       // BT.709
      {2, {0.67L, 0.33L, 0.21L, 0.71L, 0.14L, 0.08L, 0.310L, 0.316L}},        // BT.470 M
      {3, {0.64L, 0.33L, 0.29L, 0.60L, 0.15L, 0.06L, 0.3127L, 0.329L}},       // 625-line
      {4, {0.63L, 0.34L, 0.31L, 0.595L, 0.155L, 0.07L, 0.3127L, 0.329L}},     // SMPTE 170M
      {5, {0.63L, 0.34L, 0.31L, 0.595L, 0.155L, 0.07L, 0.3127L, 0.329L}},     // SMPTE 240M
      {6, {0.681L, 0.319L, 0.243L, 0.692L, 0.145L, 0.049L, 0.310L, 0.316L}},  // film
      {7, {0.708L, 0.292L, 0.17L, 0.797L, 0.131L, 0.046L, 0.3127L, 0.329L}},  // BT.2020
      {8, {0.64L, 0.33L, 0.21L, 0.71L, 0.15L, 0.06L, 0.3127L, 0.329L}},       // Adobe RGB
      {9, {1, 0, 0, 1, 0, 0, 1.0L / 3, 1.0L / 3}},
      {10, {0.68L, 0.32L, 0.265L, 0.69L, 0.15L, 0.06L, 0.314L, 0.351L}},       // RP 431
      {11, {0.68L, 0.32L, 0.265L, 0.69L, 0.15L, 0.06L, 0.3127L, 0.329L}},      // EG 432
      {12, {0.63L, 0.34L, 0.295L, 0.605L, 0.155L, 0.077L, 0.3127L, 0.329L}}};  // EBU 3213
  return table.at(primaries);
}

Real determinant(const Columns& m) {
  return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
         m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
         m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

// Returns the amount of each column that adds up to `sum`, by Cramer's rule.
Triple<Real> solve(const Columns& columns, const Triple<Real>& sum) {
  Triple<Real> amounts{};
  for (int i = 0; i < 3; ++i) {
    Columns replaced = columns;
    replaced[i] = sum;
    amounts[i] = determinant(replaced) / determinant(columns);
  }
  return amounts;
}

Triple<Real> combine(const Columns& columns, const Triple<Real>& amounts) {
  Triple<Real> sum{};
  for (int i = 0; i < 9; ++i) sum[i % 3] += columns[i / 3][i % 3] * amounts[i / 3];
  return sum;
}

// Returns the CIE XYZ of full red, full green and full blue.
Columns primaries_in_xyz(int primaries) {
  const std::array<Real, 8> xy = chromaticities(primaries);
  Columns columns{};
  for (std::size_t i = 0; i < 3; ++i)
    columns[i] = {xy[2 * i], xy[2 * i + 1], 1 - xy[2 * i] - xy[2 * i + 1]};
  const Triple<Real> amounts = solve(columns, {xy[6] / xy[7], 1, (1 - xy[6] - xy[7]) / xy[7]});
  for (int i = 0; i < 9; ++i) columns[i / 3][i % 3] *= amounts[i / 3];
  return columns;
}

// The signal is gain * light^power - (gain - 1), or slope * light where the light is below `knee`.
struct Curve {
  double power;
  double gain = 1;
  double knee = 0;
  double slope = 0;
};

// `transfer` is a number of GstVideoTransferFunction. The camera curves are those of BT.709,
// BT.601, BT.2020 at 10 and 12 bits, and SMPTE 240M. The others are plain gammas, Adobe RGB and
// sRGB.
Curve curve(int transfer, Light light) {
  static const std::map<int, Curve> camera{{5, {0.45, 1.099, 0.018, 4.5}},
                                           {16, {0.45, 1.099, 0.018, 4.5}},
                                           {13, {0.45, 1.099, 0.018, 4.5}},
                                           {11, {0.45, 1.0993, 0.0181, 4.5}},
                                           {6, {0.45, 1.1115, 0.0228, 4}}};
  static const std::map<int, Curve> others{{1, {1}},
                                           {2, {1 / 1.8}},
                                           {3, {0.5}},
                                           {4, {1 / 2.2}},
                                           {8, {1 / 2.8}},
                                           {12, {1 / 2.19921875}},
                                           {7, {1 / 2.4, 1.055, 0.0031308, 12.92}}};
  if (!camera.contains(transfer)) return others.at(transfer);
  return light == Light::scene ? camera.at(transfer) : Curve{1 / 2.4};
}

bool is_logarithmic(int transfer) { return transfer == 9 || transfer == 10; }
double decades(int transfer) { return transfer == 9 ? 2 : 2.5; }

}  // namespace

double to_light(double signal, int transfer, Light light) {
  const double v = std::abs(signal);
  if (is_logarithmic(transfer)) {
    return v < 1e-12 ? 0 : std::copysign(std::pow(10, (v - 1) * decades(transfer)), signal);
  }
  const Curve c = curve(transfer, light);
  return std::copysign(
      v < c.knee * c.slope ? v / c.slope : std::pow((v + c.gain - 1) / c.gain, 1 / c.power),
      signal);
}

double to_signal(double amount, int transfer, Light light) {
  const double v = std::abs(amount);
  if (is_logarithmic(transfer)) {
    return std::copysign(std::max(0.0, 1 + std::log10(v) / decades(transfer)), amount);
  }
  const Curve c = curve(transfer, light);
  return std::copysign(v < c.knee ? v * c.slope : c.gain * std::pow(v, c.power) - (c.gain - 1),
                       amount);
}

std::string Colour::field() const {
  return std::to_string(range) + ":" + std::to_string(matrix) + ":" + std::to_string(transfer) +
         ":" + std::to_string(primaries);
}

Weights weights(int matrix) {
  static const std::map<int, Weights> table{{kFcc, {{30, 100}, {11, 100}}},
                                            {kMatrix709, {{2126, 10000}, {722, 10000}}},
                                            {kMatrix601, {{299, 1000}, {114, 1000}}},
                                            {kMatrix240, {{212, 1000}, {87, 1000}}},
                                            {kMatrix2020, {{2627, 10000}, {593, 10000}}}};
  return table.at(matrix);
}

int clip_to_video_data(BigInt code, const Colour& colour, int depth) {
  const int step = 1 << (depth - 8);
  return static_cast<int>(colour.is_full() ? std::clamp<BigInt>(code, 0, 256 * step - 1)
                                           : std::clamp<BigInt>(code, step, 255 * step - 1));
}

// The formula is affine, so its results for four pixels determine it.
Triple<AffineRow> exact_rows(const Colour& in, int in_depth, const Colour& out, int out_depth) {
  const auto formula = [&](const Triple<Fraction>& codes) {
    return rgb_to_codes(codes_to_rgb(codes, in, in_depth), out, out_depth);
  };
  const Triple<Fraction> origin = formula({0, 0, 0});
  const Triple<Triple<Fraction>> steps{formula({1, 0, 0}), formula({0, 1, 0}), formula({0, 0, 1})};
  Triple<AffineRow> rows;
  for (int c = 0; c < 3; ++c) {
    const std::array<Fraction, 4> parts{steps[0][c] - origin[c], steps[1][c] - origin[c],
                                        steps[2][c] - origin[c], origin[c] + Fraction{1, 2}};
    BigInt bottom = 1;
    for (const Fraction& part : parts) bottom *= part.bottom / common_factor(part.bottom, bottom);
    const auto top = [&](int i) { return parts[i].top * (bottom / parts[i].bottom); };
    rows[c] = {{top(0), top(1), top(2)}, top(3), bottom};
  }
  return rows;
}

Triple<double> luminance_shares(int primaries) {
  if (primaries == kPrimaries2020) return {0.2627, 0.6780, 0.0593};
  const Columns xyz = primaries_in_xyz(primaries);
  return {static_cast<double>(xyz[0][1]), static_cast<double>(xyz[1][1]),
          static_cast<double>(xyz[2][1])};
}

PrimariesConversion::PrimariesConversion(int from, int to) {
  const Columns bradford{
      {{0.8951L, -0.7502L, 0.0389L}, {0.2664L, 1.7135L, -0.0685L}, {-0.1614L, 0.0367L, 1.0296L}}};
  const Columns source = primaries_in_xyz(from);
  const Columns target = primaries_in_xyz(to);
  const Triple<Real> source_white = combine(bradford, combine(source, {1, 1, 1}));
  const Triple<Real> target_white = combine(bradford, combine(target, {1, 1, 1}));
  for (int i = 0; i < 3; ++i) {
    Triple<Real> cones = combine(bradford, source[i]);
    for (int k = 0; k < 3; ++k) cones[k] *= target_white[k] / source_white[k];
    const Triple<Real> amounts = solve(target, solve(bradford, cones));
    for (int k = 0; k < 3; ++k) columns_[i][k] = static_cast<double>(amounts[k]);
  }
}

Triple<double> PrimariesConversion::operator()(const Triple<double>& light) const {
  Triple<double> result{};
  for (int i = 0; i < 9; ++i) result[i % 3] += columns_[i / 3][i % 3] * light[i / 3];
  return result;
}

bool PrimariesConversion::narrows() const {
  return std::ranges::any_of(
      columns_, [](const Triple<double>& column) { return std::ranges::min(column) < -1e-9; });
}

// GStreamer's numbers 10 and 11 are the two forms of P3.
LightConversion::LightConversion(const Colour& in, const Colour& out, Light light)
    : in_transfer_{in.transfer},
      out_transfer_{out.transfer},
      light_{light},
      primaries_{in.primaries, out.primaries},
      clips_{(in.primaries == kPrimaries2020 || in.primaries == 10 || in.primaries == 11) &&
             primaries_.narrows()} {}

Triple<double> LightConversion::operator()(const Triple<double>& rgb) const {
  const bool is_grey = std::abs(rgb[0] - rgb[1]) + std::abs(rgb[2] - rgb[1]) < 1e-13;
  if (is_grey && in_transfer_ == out_transfer_) return rgb;
  Triple<double> light = rgb;
  for (double& value : light) value = to_light(value, in_transfer_, light_);
  Triple<double> result = primaries_(light);
  for (double& value : result) {
    if (clips_)
      value = std::clamp(value, std::min(0.0, std::ranges::min(light)),
                         std::max(1.0, std::ranges::max(light)));
    value = to_signal(value, out_transfer_, light_);
  }
  return result;
}

}  // namespace reference
