// Updates the Active Format Description (AFD) and bar data of a picture whose framing changes.
#pragma once

#include <optional>

#include "engine/framing/framing.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// The values are the AFD codes of SMPTE ST 2016-1.
enum class Afd {
  undefined = 0,
  top_16_9 = 2,
  top_14_9 = 3,
  wider_than_16_9 = 4,
  full = 8,
  centre_4_3 = 9,
  centre_16_9 = 10,
  centre_14_9 = 11,
  centre_4_3_protect_14_9 = 13,
  centre_16_9_protect_14_9 = 14,
  centre_16_9_protect_4_3 = 15,
};

// The last row of the top bar and the first row of the bottom bar, counted from zero. For a
// pillarbox, they are the columns of the left and the right bar.
struct BarData {
  bool is_letterbox = true;
  int end_of_first = 0;
  int start_of_second = 0;
};

// On a buffer, the bars of a letterbox count the lines of the raster, in either field (ST 2016-1).
// A picture whose height belongs to no raster counts its rows from zero.
class BarLines {
 public:
  BarLines(int height, bool has_two_fields);

  [[nodiscard]] BarData to_rows(const BarData& bars) const;
  [[nodiscard]] BarData to_lines(const BarData& bars) const;

 private:
  [[nodiscard]] int row_of(int line, int fallback) const;
  [[nodiscard]] int line_of(int row) const;

  int height_;
  std::optional<Raster> raster_;
};

struct ActiveArea {
  std::optional<Afd> afd;
  std::optional<BarData> bars;

  // Describes the same active picture in the framing's target. The result has bar data if there are
  // bars, and either the source had bar data or no AFD code describes them.
  [[nodiscard]] ActiveArea after(const Framing& framing) const;
};

}  // namespace itu
