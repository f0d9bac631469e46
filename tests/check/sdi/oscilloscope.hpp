// Encodes a picture with ituanalogenc, and measures the levels and the timing of the waveform.
#pragma once

#include <cmath>

#include "check/sdi/rasters.hpp"

namespace raster_test {

class Oscilloscope {
 public:
  Oscilloscope(const Raster& system, const Picture& picture, int oversample,
               const std::string& properties = "", const std::string& fields = "")
      : system_{system}, oversample_{oversample} {
    StreamHarness harness{itu::formatted("ituanalogenc oversample={} {}", oversample, properties),
                          caps_of(system), "video/x-itu-analog" + fields};
    harness.feed({picture});
    buffer_ = std::move(harness.finish().at(0));
    EXPECT_EQ(harness.output_field("system"), system.nick);
    EXPECT_EQ(harness.output_field("samples-per-frame"), std::to_string(count()));
  }

  template <class Stored = float>
  [[nodiscard]] double sample(int index, int component = 0) const {
    EXPECT_EQ(gst_buffer_get_size(buffer_.get()), 3 * sizeof(Stored) * count());
    Stored value = 0;
    const std::size_t place = 3 * std::size_t{1} * ((index + count()) % count()) + component;
    gst_buffer_extract(buffer_.get(), place * sizeof value, &value, sizeof value);
    return value;
  }

  // Times are in luma samples from the line's 0H.
  [[nodiscard]] int index_of(int line, double time) const {
    return static_cast<int>(((line - 1) * system_.samples + time) * oversample_);
  }
  template <class Stored = float>
  [[nodiscard]] double level(int line, double time, int component = 0) const {
    return sample<Stored>(index_of(line, time), component);
  }

  // Returns the first time after `from` at which the signal crosses a level, in either direction.
  [[nodiscard]] double crossing(int line, double from, double millivolts) const {
    const int start = index_of(line, from);
    const bool is_below = sample(start) < millivolts;
    int i = start;
    while (i < start + count() && (sample(i + 1) < millivolts) == is_below) ++i;
    const double between = (millivolts - sample(i)) / (sample(i + 1) - sample(i));
    return (i + between - index_of(line, 0)) / oversample_;
  }

  // Returns the time that an edge takes from 10% to 90% of the way between two levels.
  [[nodiscard]] double rise(int line, double from, double first, double last) const {
    return crossing(line, from, first + 0.9 * (last - first)) -
           crossing(line, from, first + 0.1 * (last - first));
  }

  [[nodiscard]] double in_microseconds(double periods) const {
    return periods * 1e6 * system_.rate_d /
           (1.0 * system_.rate_n * system_.samples * system_.lines);
  }

  // Returns the lines on which the level at `time` is within 6 mV of `millivolts`.
  [[nodiscard]] std::vector<int> lines_with(double time, double millivolts) const {
    std::vector<int> lines;
    for (int line = 1; line <= system_.lines; ++line) {
      if (std::abs(level(line, time) - millivolts) <= 6) lines.push_back(line);
    }
    return lines;
  }

 private:
  [[nodiscard]] int count() const { return system_.samples * system_.lines * oversample_; }

  const Raster& system_;
  int oversample_;
  Owned<GstBuffer> buffer_;
};

inline std::vector<int> lines(std::initializer_list<std::array<int, 2>> spans) {
  std::vector<int> all;
  for (const auto& [first, last] : spans) {
    for (int line = first; line > 0 && line <= last; ++line) all.push_back(line);
  }
  return all;
}

}  // namespace raster_test

// Expects a nominal value, with separate tolerances below and above, as the tables print them.
#define EXPECT_WITHIN(got, nominal, below, above) \
  EXPECT_NEAR(got, (nominal) + ((above) - (below)) / 2.0, ((above) + (below)) / 2.0 + 1e-6)
