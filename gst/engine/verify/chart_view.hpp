// Locates the test chart in a picture by its two rulers, and reads its codes. The chart may have
// been scaled, cropped or given borders.
#pragma once

#include <cmath>

#include "engine/testsignal/test_chart.hpp"
#include "engine/verify/sampling.hpp"

namespace itu {

// Maps the chart's grid units to positions in the picture, along one axis.
struct AxisMap {
  double start = 0;
  double unit = 0;

  [[nodiscard]] double operator()(double units) const { return start + units * unit; }
};

// What was read from the even or the odd rows.
struct FieldReading {
  std::optional<FrameNumber> frame;
  std::optional<int> mark;  // the index of the white field mark; empty if several are mixed
};

class TestChartView {
 public:
  // `last` is the view of the previous frame. It saves the search if the chart has not moved.
  static std::optional<TestChartView> find(const SignalReader& picture,
                                           const std::optional<TestChartView>& last);

  [[nodiscard]] Interval across(const chart::Box& box) const { return {x(box.left), x(box.right)}; }
  [[nodiscard]] Interval down(const chart::Box& box) const { return {y(box.top), y(box.bottom)}; }

  // Returns the reading of the even rows, and then that of the odd rows.
  [[nodiscard]] std::array<FieldReading, 2> read_fields(const SignalReader& picture) const;

  // Returns true if the chart has been scaled vertically.
  [[nodiscard]] bool has_new_height() const {
    return std::abs(y.unit * chart::kRows - origin.size.height) > 1.5;
  }

  chart::Origin origin;
  AxisMap x;
  AxisMap y;

 private:
  // Returns the level of each of the box's `count` cells, from 0 for black to 1 for white.
  [[nodiscard]] std::vector<double> read_cells(const SignalReader& picture, const chart::Box& box,
                                               int count, std::span<const int> rows) const;
  [[nodiscard]] std::vector<int> rows_in(const SignalReader& picture, const chart::Box& box,
                                         std::optional<int> parity, int max_count) const;
  [[nodiscard]] int top_ruler_row(const SignalReader& picture) const;
  bool read_top_ruler(const SignalReader& picture, int row);
  bool read_left_ruler(const SignalReader& picture);
  bool read_origin(const SignalReader& picture);
  [[nodiscard]] bool has_moved_vertically(const SignalReader& picture) const;

  Interval black_to_white_;          // the sample values of the chart's black and white
  std::vector<double> ruler_edges_;  // the vertical position of each edge of the left ruler
};

}  // namespace itu
