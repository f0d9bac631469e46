// Reads the colour of a picture at a sparse grid of points.
#pragma once

#include <optional>
#include <vector>

#include "engine/cadence/cadence.hpp"
#include "engine/image/signal_reader.hpp"

namespace itu::qc {

using Rgb = Vector3<float>;

class ColourSampler {
 public:
  // Each row of points is shifted by another part of a step. An area is therefore measured much
  // more finely than the columns suggest, and the points do not fall in step with a pattern.
  static constexpr Size kGrid{64, 216};

  ColourSampler(const Encoding& encoding, Size size);

  // Returns R'G'B' signal values, row by row. With a parity, they come from that field alone.
  std::span<const Rgb> read(const SourcePlanes& picture, std::optional<Parity> field);
  // Returns only one row of the grid.
  std::span<const Rgb> read_row(const SourcePlanes& picture, int row);

 private:
  void sample_row(int row, std::optional<Parity> field);

  SignalReader reader_;
  Matrix3<float> to_rgb_;
  std::vector<int> columns_;  // This is the first pixel of each point.
  std::vector<Rgb> points_;
};

}  // namespace itu::qc
