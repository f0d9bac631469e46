// A value over time, for a graph. It keeps a bounded number of points however long the file is.
#pragma once

#include <algorithm>
#include <vector>

namespace tool {

class Trace {
 public:
  // Each point stands for the values from its time to the next point's.
  struct Point {
    double seconds = 0;
    double low = 0;
    double sum = 0;
    double high = 0;
    int count = 1;

    void take(const Point& other) {
      low = std::min(low, other.low);
      sum += other.sum;
      high = std::max(high, other.high);
      count += other.count;
    }
  };

  void add(double seconds, double value) { add(seconds, value, value, value); }
  void add(double seconds, double low, double mean, double high) {
    constexpr std::size_t kMostPoints = 160;
    const Point point{seconds, low, mean, high};
    if (!points_.empty() && points_.back().count < values_in_point_)
      return points_.back().take(point);
    if (points_.size() == kMostPoints) {
      for (std::size_t i = 0; i < kMostPoints / 2; ++i) {
        points_[i] = points_[2 * i];
        points_[i].take(points_[2 * i + 1]);
      }
      points_.resize(kMostPoints / 2);
      values_in_point_ *= 2;
    }
    points_.push_back(point);
  }

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }

 private:
  std::vector<Point> points_;
  int values_in_point_ = 1;
};

}  // namespace tool
