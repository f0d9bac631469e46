// The analogue sync pulses and blanking of a line, as functions of time. All times are in luma
// sample periods from the line's 0H.
#pragma once

#include <vector>

#include "engine/standard/system.hpp"

namespace itu {

// A sine-squared edge that goes from 0 to 1.
struct Edge {
  double centre = 0;
  double rise = 0;  // This is the time from 10% to 90%.
  friend bool operator==(const Edge&, const Edge&) = default;

  [[nodiscard]] double at(double time) const;
};

// The sync signal from one 0H to the next. It includes the pulses at both ends, because part of
// each lies within the line.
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

// The gain that is applied to the picture. It is 0 during blanking, and 1 in the active line.
struct PictureGate {
  explicit PictureGate(const System& system);
  [[nodiscard]] double at(double time) const { return open.at(time) - close.at(time); }

  Edge open;
  Edge close;
};

}  // namespace itu
