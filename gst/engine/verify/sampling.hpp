// Measures parts of a picture. Positions are in luma samples from the picture's edge, so sample k
// covers k to k + 1.
#pragma once

#include <vector>

#include "engine/image/signal_reader.hpp"

namespace itu {

struct Interval {
  double from = 0;
  double to = 0;

  [[nodiscard]] double length() const { return to - from; }
  [[nodiscard]] double at(double fraction) const { return from + fraction * length(); }
  // Returns that fraction of the interval, centred on its middle.
  [[nodiscard]] Interval middle(double fraction) const {
    return {at((1 - fraction) / 2), at((1 + fraction) / 2)};
  }
};

// The positions of one component's samples along one axis.
struct SampleAxis {
  Axis axis;
  int count = 0;

  [[nodiscard]] double position_of(int index) const {
    return index * axis.factor + (axis.siting == Siting::centred ? axis.factor / 2.0 : 0.5);
  }
  // Returns the first and end index of the samples in an interval, or else of the nearest sample.
  [[nodiscard]] std::pair<int, int> within(Interval interval) const;
};

SampleAxis columns_of(const SignalReader& picture, int component);
SampleAxis rows_of(const SignalReader& picture, int component);

// Picks up to `max_count` rows of an interval, evenly spread and from both fields.
std::vector<int> spread_rows(const SampleAxis& rows, Interval down, int max_count);

// Returns the mean of the samples that SampleAxis::within() has selected.
double mean_of(std::span<const Sample> row, std::pair<int, int> part);

// Returns the component that shows the level of a grey: Y', or G' in R'G'B'.
inline int grey_component(const SignalReader& picture) {
  return picture.encoding().layout.model() == ColourModel::rgb ? 1 : 0;
}

// The levels measured in a patch of flat colour, as signal values for each component.
struct PatchLevels {
  Vector3<double> mean{};
  Vector3<double> low{};
  Vector3<double> high{};
};

// Measures patches that lie side by side on the same rows.
std::vector<PatchLevels> measure_patches(const SignalReader& picture,
                                         std::span<const Interval> across, Interval down);

}  // namespace itu
