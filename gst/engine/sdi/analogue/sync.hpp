// The sync pulses and the blanking of a line, as functions of time.
#pragma once

#include <vector>

#include "engine/standard/system.hpp"

namespace itu {

// A sine-squared edge from 0 to 1. Times are in luma sample periods.
struct Edge {
  double centre = 0;
  double rise = 0;  // from 10% to 90%
  friend bool operator==(const Edge&, const Edge&) = default;

  [[nodiscard]] double half_length() const;
  [[nodiscard]] double at(double time) const;
};

// From one 0H to the next, with the edges on either side that reach into it.
class LineSync {
 public:
  LineSync(const System& system, int line);
  friend bool operator==(const LineSync&, const LineSync&) = default;

  [[nodiscard]] double millivolts(double time) const;

 private:
  struct Pulse {
    Edge start;
    Edge end;
    double millivolts = 0;
    friend bool operator==(const Pulse&, const Pulse&) = default;
  };

  std::vector<Pulse> pulses_;
};

// The gain on the picture, which is zero during blanking.
struct PictureGate {
  explicit PictureGate(const System& system);
  [[nodiscard]] double at(double time) const { return open.at(time) - close.at(time); }

  Edge open;
  Edge close;
};

}  // namespace itu
