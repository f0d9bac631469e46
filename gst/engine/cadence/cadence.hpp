// Field parity, and the pull-down cadences that spread film frames over video fields.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "engine/standard/frame_time.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// Counts fields, so it rises by two for each frame.
using FieldNumber = std::int64_t;

// The top field has the even rows of a picture, counted from zero. The bottom field has the others.
enum class Parity { top, bottom };

constexpr Parity opposite(Parity parity) {
  return parity == Parity::top ? Parity::bottom : Parity::top;
}
constexpr Parity first_parity(FieldOrder order) {
  return order == FieldOrder::top_first ? Parity::top : Parity::bottom;
}
constexpr Parity parity_of_row(int y) { return y % 2 == 0 ? Parity::top : Parity::bottom; }

// Clamps row `y` to a picture. The result is in the same field, unless the height is 1.
constexpr int row_in_field(int y, int height) {
  if (y < 0) return std::min(y & 1, height - 1);
  return y < height ? y : std::max(height - 2 + ((y - height) & 1), 0);
}

// Unlike %, this is never negative for a positive period.
constexpr std::int64_t modulo(std::int64_t value, std::int64_t period) {
  return value - floor_div(value, period) * period;
}

// Every value but `automatic` is an index into kCadences.
enum class CadenceChoice { automatic = -1, two_three, advanced, three_two, two_two };

struct Cadence {
  std::string_view nick;
  std::string_view description;
  std::array<int, 4> fields;  // How many fields each of the film frames A to D gets.

  // Returns the number of fields that four film frames make.
  [[nodiscard]] constexpr int cycle() const {
    return fields[0] + fields[1] + fields[2] + fields[3];
  }
  [[nodiscard]] constexpr Rational fields_per_frame() const { return {cycle(), 4}; }

  // Film frame zero is an A frame, and starts at field zero.
  [[nodiscard]] constexpr FieldNumber first_field(FrameNumber film_frame) const {
    FieldNumber field = floor_div<FrameNumber>(film_frame, 4) * cycle();
    for (int before = 0; before < modulo(film_frame, 4); ++before) field += fields.at(before);
    return field;
  }

  [[nodiscard]] constexpr bool starts_frame(FieldNumber field) const {
    for (int frame = 0; frame < 4; ++frame) {
      if (first_field(frame) == modulo(field, cycle())) return true;
    }
    return false;
  }

  // Returns the smallest number of fields after which the pattern repeats: 5 for 2:3.
  [[nodiscard]] constexpr int period() const {
    if (fields[0] != fields[2] || fields[1] != fields[3]) return cycle();
    return fields[0] == fields[1] ? fields[0] : fields[0] + fields[1];
  }
};

inline constexpr std::array kCadences{
    Cadence{"2:3", "AA BB BC CD DD", {2, 3, 2, 3}},
    Cadence{"2:3:3:2", "AA BB BC CC DD", {2, 3, 3, 2}},
    Cadence{"3:2", "AA AB BC CC DD", {3, 2, 3, 2}},
    Cadence{"2:2", "AA BB CC DD", {2, 2, 2, 2}},
};

constexpr const Cadence& cadence_of(CadenceChoice choice) {
  return kCadences.at(static_cast<std::size_t>(choice));
}

}  // namespace itu
