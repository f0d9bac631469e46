// A test picture as layers, painted one over the other on black.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/standard/timecode.hpp"
#include "engine/testsignal/row.hpp"

namespace itu {

// All that a frame's content may depend on.
struct RenderTime {
  FrameNumber frame = 0;
  std::optional<Timecode> timecode;
  int field = 0;  // of the row at hand, as Canvas::field_of() gives it
};

struct Layer {
  static constexpr int kAllAlike = kMaxDimension;

  RowSpan rows;
  std::function<void(Row& row, int y, const RenderTime& moment)> paint;
  // From its first row on, each run of this many rows is painted the same.
  int alike = kAllAlike;
  bool moves = false;
};

struct Patch {
  int first_column = 0;
  Ink ink;
};

struct Scene {
  Canvas canvas;
  std::vector<Layer> layers{};
  // Set if codes that the range reserves for timing are to be written as they are.
  bool unclipped = false;
  bool takes_lettering = true;
  // What the user should know of this picture on this canvas.
  std::vector<std::string> warnings{};

  [[nodiscard]] RowSpan all_rows() const { return {0, canvas.size.height}; }
  // Part `index` of `count` equal ones.
  [[nodiscard]] RowSpan band(int index, int count) const {
    return {canvas.down({index, count}), canvas.down({index + 1, count})};
  }

  void add_box(RowSpan rows, Stretch stretch, const Ink& ink) {
    layers.push_back({rows, [=](Row& row, int, const RenderTime&) { row.paint(stretch, ink); }});
  }

  // Each patch reaches to the next, and the last to the side.
  void add_patches(RowSpan rows, const std::vector<Patch>& patches) {
    for (const auto& [first, ink] : patches) {
      add_box(rows, canvas.columns(first, canvas.size.width), ink);
    }
  }

  // `shade(x)` gives the ink at each place.
  template <class Shade>
  void add_shade(RowSpan rows, Stretch stretch, Shade shade) {
    layers.push_back({rows, [=](Row& row, int, const RenderTime&) { row.shade(stretch, shade); }});
  }
};

}  // namespace itu
