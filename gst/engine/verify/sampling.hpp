// Measurements of parts of a picture. Places are in luma samples, from the picture's edge, so that
// sample k spans k to k + 1.
#pragma once

#include <vector>

#include "engine/image/signal_reader.hpp"

namespace itu {

struct Interval {
  double from = 0;
  double to = 0;

  [[nodiscard]] double length() const { return to - from; }
  [[nodiscard]] double at(double share) const { return from + share * length(); }
  // That share of it, around its middle.
  [[nodiscard]] Interval middle(double share) const {
    return {at((1 - share) / 2), at((1 + share) / 2)};
  }
};

// Where a component's samples lie along one axis.
struct Lattice {
  Axis axis;
  int count = 0;

  [[nodiscard]] double place_of(int index) const {
    return index * axis.factor + (axis.siting == Siting::centred ? axis.factor / 2.0 : 0.5);
  }
  // The samples in an interval, or the nearest: from the first up to the second.
  [[nodiscard]] std::pair<int, int> within(Interval interval) const;
};

Lattice columns_of(const SignalReader& picture, int component);
Lattice rows_of(const SignalReader& picture, int component);

// Up to `most` of the rows in an interval, evenly spread, and of both fields.
std::vector<int> some_rows(const Lattice& rows, Interval down, int most);

// In signal values, for each component.
struct Flat {
  Vector3<double> mean{};
  Vector3<double> least{};
  Vector3<double> most{};
};

// Side by side on the same rows.
std::vector<Flat> measure_flats(const SignalReader& picture, std::span<const Interval> across,
                                Interval down);

}  // namespace itu
