// Measures the time that some work takes, and summarizes such measurements.
#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

namespace benchmark {

inline double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

template <class Work>
double milliseconds_for(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>{std::chrono::steady_clock::now() - start}
      .count();
}

}  // namespace benchmark
