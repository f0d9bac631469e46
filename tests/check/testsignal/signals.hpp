// Helpers that take pictures from itutestsrc and measure them.
#pragma once

#include "support/pictures.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace support {

// Returns a pipeline description, and names it in the message of any assertion that fails.
inline std::string source(const std::string& properties, const std::string& fields) {
  std::string chain = "itutestsrc name=source " + properties + " ! video/x-raw" +
                      (fields.empty() ? "" : ",") + fields;
  set_context(chain);
  return chain;
}

inline reference::Picture generate(const std::string& properties,
                                   const std::string& fields = "format=I422_10LE") {
  return TestPipeline{source("num-buffers=1 " + properties, fields)}.picture();
}

inline std::array<int, 3> codes_at(const reference::Picture& picture, int x, int y) {
  std::array<int, 3> codes{picture.components[0].at(x, y)};
  for (int c = 1; c < 3 && picture.format.has(c); ++c) {
    codes.at(c) = picture.components.at(c).at(x / picture.format.across, y / picture.format.down);
  }
  return codes;
}

inline std::vector<int> row_of(const reference::Picture& picture, int component, int y) {
  const reference::Array2<int>& plane = picture.components.at(component);
  const auto first = plane.values.begin() + std::ptrdiff_t{y} * plane.width;
  return {first, first + plane.width};
}

// Returns the positions where a line crosses `level`, interpolated linearly between its samples.
inline std::vector<double> crossings(std::span<const int> line, double level) {
  std::vector<double> places;
  for (std::size_t x = 1; x < line.size(); ++x) {
    if ((line[x - 1] < level) != (line[x] < level)) {
      places.push_back(static_cast<double>(x) - (line[x] - level) / (line[x] - line[x - 1]));
    }
  }
  return places;
}

}  // namespace support
