// The probe as it lies in a picture: found by its clock and its ladder, and its codes read.
#pragma once

#include "engine/testsignal/test_chart.hpp"
#include "engine/verify/sampling.hpp"

namespace itu {

// From the chart's units to the picture's places, along one axis.
struct Placement {
  double start = 0;
  double unit = 0;

  [[nodiscard]] double operator()(double units) const { return start + units * unit; }
};

// What the rows of one parity show.
struct FieldReading {
  std::optional<FrameNumber> frame;
  std::optional<int> instant;  // empty if instants are mixed
};

class ProbeView {
 public:
  // `last` spares the search if the probe is still there.
  static std::optional<ProbeView> find(const SignalReader& picture,
                                       const std::optional<ProbeView>& last);

  [[nodiscard]] Interval across(const chart::Box& box) const { return {x(box.left), x(box.right)}; }
  [[nodiscard]] Interval down(const chart::Box& box) const { return {y(box.top), y(box.bottom)}; }

  // The even rows, and then the odd ones.
  [[nodiscard]] std::array<FieldReading, 2> read_fields(const SignalReader& picture) const;

  chart::Origin origin;
  Placement x;
  Placement y;

 private:
  // From 0 for black to 1 for white.
  [[nodiscard]] std::vector<double> cells(const SignalReader& picture, const chart::Box& box,
                                          int count, std::span<const int> rows) const;
  [[nodiscard]] std::vector<int> rows_in(const SignalReader& picture, const chart::Box& box,
                                         std::optional<int> parity, int most) const;
  [[nodiscard]] int clock_row(const SignalReader& picture) const;
  bool read_clock(const SignalReader& picture, int row);
  bool read_ladder(const SignalReader& picture);
  bool read_origin(const SignalReader& picture);
  [[nodiscard]] bool has_moved_down(const SignalReader& picture) const;

  Interval swing_;  // the samples of black and white
  std::vector<double> rungs_;
};

}  // namespace itu
