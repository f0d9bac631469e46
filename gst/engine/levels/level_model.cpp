#include "engine/levels/level_model.hpp"

#include <cmath>

#include "engine/convert/filter_design.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// What R 103's filters total: 1 2 3 4 3 2 1 along a row, and 1 2 1 down.
constexpr int kFilterWeight = 16 * 4;

ChromaUpsampling spread_of(Axis axis) {
  const Polyphase filter = design_filter(axis, {}, FilterShape::triangle);
  ChromaUpsampling spread{axis.factor, {}};
  for (int p = 0; p < filter.up(); ++p) {
    std::ranges::copy(filter.phases[p].weights,
                      &spread.phases.at(p).at(filter.phases[p].first + 1));
  }
  return spread;
}

std::vector<Footprint> row_footprints(const Encoding& encoding, Size size,
                                      PictureStructure structure) {
  const RowFilter filter{encoding.grid(1).vertical,
                         {},
                         structure,
                         encoding.layout.size_of(1, size).height,
                         size.height};
  std::vector<Footprint> rows(size.height);
  for (int y = 0; y < size.height; ++y) {
    filter.for_each_tap(y, [&](int row, int weight) { rows[y].add(row, weight); });
  }
  return rows;
}

std::vector<Footprint> column_footprints(const ChromaUpsampling& spread, int width) {
  std::vector<Footprint> columns(width);
  for (int x = 0; x < width; ++x) {
    for (int t = 0; t < 3; ++t) {
      columns[x].add(std::clamp(x / spread.factor + t - 1, 0, (width - 1) / spread.factor),
                     spread.phases.at(x % spread.factor).at(t));
    }
  }
  return columns;
}

std::vector<std::vector<int>> users_of(const std::vector<Footprint>& footprints, int samples) {
  std::vector<std::vector<int>> users(samples);
  for (int pixel = 0; pixel < std::ssize(footprints); ++pixel) {
    for (const Footprint::Share& share : footprints[pixel].all())
      users[share.index].push_back(pixel);
  }
  return users;
}

}  // namespace

void Footprint::add(int index, int weight) {
  if (weight == 0) return;
  if (count == 0 || shares.at(count - 1).index != index) shares.at(count++).index = index;
  shares.at(count - 1).weight += weight;
}

Scale::Scale(const Encoding& encoding, Size size, const Vector3<int>& weights) {
  const Colorimetry& colour = encoding.colorimetry;
  const int depth = LevelModel::depth_of(encoding);
  map_.from_rgb = colour.matrix == Matrix::rgb;
  map_.in_doubles = depth > 10;
  // Some ten roundings, each of a value below 2^(depth + 1).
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

Level Scale::level(int channel, const Vector3<Weighted>& values) const {
  const Vector3<double>& gains = map_.gains[channel];
  const double estimate =
      gains[0] * values[0] + gains[1] * values[1] + gains[2] * values[2] + map_.offsets[channel];
  // Doubles err by far less than this.
  constexpr double kDoubt = 1e-8;
  constexpr Level kPositive = 1 << 18;
  const Level high = static_cast<Level>(estimate + (kPositive + kDoubt)) - kPositive;
  if (estimate - high > kDoubt) return high;
  const IntegerMap<Int128>& exact = exact_[channel];
  const TermLines<Weighted> lines{values.data(), &values[1], &values[2]};
  return exact.dividend(lines, 0) < exact.denominator * high ? high - 1 : high;
}

bool Scale::holds(const LevelBounds& bounds, const Vector3<Weighted>& values) const {
  for (int c = 0; c < kChannels; ++c) {
    if (!bounds[c].holds(level(c, values))) return false;
  }
  return true;
}

LevelModel::LevelModel(const Encoding& encoding, Size size, PictureStructure structure)
    : encoding_{encoding},
      size_{size},
      components_{encoding.layout.has(1) ? 3 : 1},
      row_pitch_{structure == PictureStructure::two_fields ? 2 : 1},
      spreads_{ChromaUpsampling{}, spread_of(encoding.grid(1).horizontal)},
      rows_{row_footprints(encoding, size, structure)},
      columns_{column_footprints(spreads_[1], size.width)},
      row_users_{users_of(rows_, encoding.layout.size_of(1, size).height)},
      column_users_{users_of(columns_, encoding.layout.size_of(1, size).width)},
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
