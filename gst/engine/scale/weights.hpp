// Designs the filter that scales one component along one axis.
#pragma once

#include <optional>
#include <vector>

#include "engine/image/encoding.hpp"

namespace itu {

// The first four are the `method` property. `halfband` serves only chroma on an axis that keeps its
// size, as chroma-filter asks.
enum class ScaleMethod { lanczos, bicubic, bilinear, nearest, halfband };

// What one axis maps to what. Places and lengths count the luma samples of a whole frame.
struct AxisMapping {
  int source_start = 0;
  int source_length = 0;
  int target_length = 0;
  Axis from;
  Axis to;
  // Fields are filtered apart from each other. Columns always count as a frame.
  PictureStructure structure = PictureStructure::frame;
};

// One output sample is the sum of weights[t] times input `first + t * step`. The weights total one.
struct Taps {
  int first = 0;
  std::vector<double> weights;
};

struct AxisFilter {
  std::vector<Taps> outputs;
  int step = 1;  // This is 2 where the rows of two fields alternate.

  [[nodiscard]] int max_taps() const;
  // If the filter only copies a run of the input, this gives the start of that run.
  [[nodiscard]] std::optional<int> copies_from() const;
  // Follows the filter with one of the weights 1 2 1.
  [[nodiscard]] AxisFilter with_twitter_filter() const;
};

// The centre of the source maps to the centre of the target. Samples at the source's edge are
// repeated.
AxisFilter design_scale_filter(const AxisMapping& mapping, ScaleMethod method);

// Integer weights that add up to exactly `total`, so that a flat colour stays exact.
std::vector<int> rounded_weights(const std::vector<double>& weights, int total);

}  // namespace itu
