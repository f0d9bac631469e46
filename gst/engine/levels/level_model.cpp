// EBU R 103 does not say how to interpolate chroma. We interpolate linearly, and repeat the edges.
#include "engine/levels/level_model.hpp"

#include <cmath>
#include <map>

#include "engine/convert/filter_design.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// The total weight of EBU R 103's filters: 1 2 3 4 3 2 1 along a row, and 1 2 1 down a column.
constexpr int kFilterWeight = 16 * 4;

ChromaUpsampling upsampling_for(Axis axis) {
  const Polyphase filter = design_filter(axis, {}, FilterShape::triangle);
  ChromaUpsampling upsampling{axis.factor, {}};
  for (int p = 0; p < filter.up(); ++p) {
    std::ranges::copy(filter.phases[p].weights,
                      &upsampling.phases.at(p).at(filter.phases[p].first + 1));
  }
  return upsampling;
}

// Returns the one filter that first interpolates, and then applies `smoothing`.
PixelFilter joined_filter(const ChromaUpsampling& upsampling, std::span<const int> smoothing) {
  constexpr int kPixels = 4;
  const int factor = upsampling.factor;
  const int reach = static_cast<int>(smoothing.size()) / 2;
  std::array<std::map<int, int>, kPixels> weights;  // The keys count from the pixel's own sample.
  PixelFilter filter{.factor = factor};
  for (int pixel = 0; pixel < kPixels; ++pixel) {
    for (int away = -reach; away <= reach; ++away) {
      // Starting some samples into the row keeps the division away from negative numbers.
      const int x = reach * factor + pixel % factor + away;
      for (int t = 0; t < 3; ++t) {
        const int weight = smoothing[away + reach] * upsampling.phases.at(x % factor).at(t);
        if (weight != 0) weights.at(pixel)[x / factor - reach + t - 1] += weight;
      }
    }
    filter.first = std::min(filter.first, weights.at(pixel).begin()->first);
  }
  for (int pixel = 0; pixel < kPixels; ++pixel) {
    for (const auto& [sample, weight] : weights.at(pixel))
      filter.set_weight(pixel, sample - filter.first, weight);
  }
  return filter;
}

std::array<PixelFilter, 2> pixel_filters_for(const ChromaUpsampling& upsampling) {
  return {joined_filter(upsampling, std::array{1}), joined_filter(upsampling, kRowSmoothing)};
}

std::vector<ChromaTaps> vertical_taps(const Encoding& encoding, Size size,
                                      PictureStructure structure) {
  const RowFilter filter{encoding.grid(1).vertical,
                         {},
                         structure,
                         encoding.layout.size_of(1, size).height,
                         size.height};
  std::vector<ChromaTaps> rows(size.height);
  for (int y = 0; y < size.height; ++y) {
    filter.for_each_tap(y, [&](int row, int weight) { rows[y].add(row, weight); });
  }
  return rows;
}

std::vector<ChromaTaps> horizontal_taps(const ChromaUpsampling& upsampling, int width) {
  std::vector<ChromaTaps> columns(width);
  for (int x = 0; x < width; ++x) {
    for (int t = 0; t < 3; ++t) {
      columns[x].add(std::clamp(x / upsampling.factor + t - 1, 0, (width - 1) / upsampling.factor),
                     upsampling.phases.at(x % upsampling.factor).at(t));
    }
  }
  return columns;
}

std::vector<std::vector<int>> pixels_using(const std::vector<ChromaTaps>& all_taps, int samples) {
  std::vector<std::vector<int>> pixels(samples);
  for (int pixel = 0; pixel < std::ssize(all_taps); ++pixel) {
    for (const ChromaTaps::Entry& share : all_taps[pixel].all())
      pixels[share.index].push_back(pixel);
  }
  return pixels;
}

}  // namespace

void ChromaTaps::add(int index, int weight) {
  if (weight == 0) return;
  if (count == 0 || entries.at(count - 1).index != index) entries.at(count++).index = index;
  entries.at(count - 1).weight += weight;
}

LevelCalculator::LevelCalculator(const Encoding& encoding, Size size, const Vector3<int>& weights) {
  const Colorimetry& colour = encoding.colorimetry;
  const int depth = LevelModel::depth_of(encoding);
  map_.from_rgb = colour.matrix == Matrix::rgb;
  map_.in_doubles = depth > 10;
  // An estimate has about ten floating-point roundings, each of a value below 2^(depth + 1).
  map_.error = std::ldexp(1, depth - (map_.in_doubles ? 46 : 19));
  const Matrix3<Rational> to_rgb = encoding_matrix(colour.matrix).inverse();
  const Vector3<Rational> to_luma = map_.from_rgb
                                        ? encoding_matrix(usual_matrix(colour.primaries, size))[0]
                                        : Vector3<Rational>{1, 0, 0};
  const Quantization levels = quantization(Range::limited, Swing::unipolar, depth);
  for (int c = 0; c < kChannels; ++c) {
    AffineMap map{{}, levels.offset + Rational{1, 2}, {}};
    for (int k = 0; k < 3 && encoding.layout.has(k); ++k) {
      const SampleScale input = sample_scale(encoding, k);
      const Rational gain = levels.scale * (c == 0 ? to_luma : to_rgb[c - 1])[k];
      map.terms.push_back({gain * input.gain / weights[k], 16 - encoding.layout.depth(k)});
      map.offset += gain * input.offset;
      map_.gains.at(c)[k] = static_cast<double>(map.terms[k].coefficient);
    }
    map_.offsets.at(c) = static_cast<double>(map.offset);
    exact_.at(c) = as_integers(map);
  }
}

Level LevelCalculator::level(int channel, const Vector3<Weighted>& values) const {
  const Vector3<double>& gains = map_.gains[channel];
  const double estimate =
      gains[0] * values[0] + gains[1] * values[1] + gains[2] * values[2] + map_.offsets[channel];
  // The error of the estimate is far below kMaxError, so integers need to decide only when it is
  // that near to a whole number. Adding kPositive makes the cast round down.
  constexpr double kMaxError = 1e-8;
  constexpr Level kPositive = 1 << 18;
  const Level high = static_cast<Level>(estimate + (kPositive + kMaxError)) - kPositive;
  if (estimate - high > kMaxError) return high;
  const IntegerMap<Int128>& exact = exact_[channel];
  const TermLines<Weighted> lines{values.data(), &values[1], &values[2]};
  return exact.dividend(lines, 0) < exact.denominator * high ? high - 1 : high;
}

bool LevelCalculator::contains(const LevelBounds& bounds, const Vector3<Weighted>& values) const {
  for (int c = 0; c < kChannels; ++c) {
    if (!bounds[c].contains(level(c, values))) return false;
  }
  return true;
}

LevelModel::LevelModel(const Encoding& encoding, Size size, PictureStructure structure)
    : encoding_{encoding},
      size_{size},
      components_{encoding.layout.has(1) ? 3 : 1},
      row_pitch_{structure == PictureStructure::two_fields ? 2 : 1},
      upsampling_{ChromaUpsampling{}, upsampling_for(encoding.grid(1).horizontal)},
      pixel_filters_{pixel_filters_for(upsampling_[0]), pixel_filters_for(upsampling_[1])},
      rows_{vertical_taps(encoding, size, structure)},
      columns_{horizontal_taps(upsampling_[1], size.width)},
      rows_using_{pixels_using(rows_, encoding.layout.size_of(1, size).height)},
      columns_using_{pixels_using(columns_, encoding.layout.size_of(1, size).width)},
      chroma_weight_{rows_[0].total() * columns_[0].total()},
      unfiltered_{encoding, size, {1, chroma_weight_, chroma_weight_}},
      filtered_{encoding,
                size,
                {kFilterWeight, kFilterWeight * chroma_weight_, kFilterWeight * chroma_weight_}} {
  for (int c = 0; c < kComponentCount; ++c) {
    sizes_.at(c) = encoding.layout.size_of(c, size);
    steps_.at(c) = 1 << (16 - encoding.layout.depth(c));
  }
}

}  // namespace itu
