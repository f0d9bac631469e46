// A colour look-up table in memory: curves for each channel, a cube of colours, or the first
// feeding the second. engine/lut/ reads one from a file.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "engine/base/matrix3.hpp"

namespace itu {

enum class Interpolation { tetrahedral, trilinear };

// What a table's 0 and 1 stand for: black and white, or the lowest and highest code.
enum class TableRange { nominal, code };

struct Lattice {
  // The fourth number is unused, and lets one vector load fetch an entry.
  using Entry = std::array<float, 4>;

  int size = 0;  // This counts the points along one axis. It is zero if the table lacks this part.
  // These are the inputs that belong to the first and to the last point.
  Vector3<double> low{0, 0, 0};
  Vector3<double> high{1, 1, 1};
  std::vector<Entry> entries;  // In a cube, red varies fastest and blue slowest.
  // This is the most that an output changes for a change of one in an input.
  double steepest_slope = 1;
};

struct LookupTable {
  Lattice curves;
  Lattice cube;
  // The table says that this side is narrow-range video over all codes.
  bool takes_video_range = false;
  bool gives_video_range = false;
};

// A table, and how to apply it.
struct TableSettings {
  std::shared_ptr<const LookupTable> table;  // This is null if there is none.
  Interpolation interpolation = Interpolation::tetrahedral;
  TableRange range = TableRange::nominal;
};

}  // namespace itu
