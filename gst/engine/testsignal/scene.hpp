// A test picture as a list of layers, which are painted in order on black. A pattern adds the
// layers, and the Renderer paints them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/standard/timecode.hpp"
#include "engine/testsignal/row.hpp"

namespace itu {

// The content of a frame may depend on these values and on nothing else.
struct RenderTime {
  FrameNumber frame = 0;
  std::optional<Timecode> timecode;
  int field = 0;  // Canvas::field_of() for the row that is being painted
};

struct Layer {
  static constexpr int kAllRows = kMaxDimension;

  RowSpan rows;
  std::function<void(CanvasRow& row, int y, const RenderTime& time)> paint;
  // Counting from the layer's first row, each group of this many rows is painted the same.
  int identical_rows = kAllRows;
  bool is_moving = false;
};

struct Patch {
  int first_column = 0;
  CodeColour colour;
};

struct Scene {
  Canvas canvas;
  std::vector<Layer> layers{};
  // If true, the codes that limited range reserves for timing references are not clipped.
  bool allows_timing_codes = false;
  bool allows_text = true;
  bool is_slate = false;  // The text may then fill the picture.
  // Messages for the user about how this pattern fits this canvas.
  std::vector<std::string> warnings{};

  [[nodiscard]] RowSpan all_rows() const { return {0, canvas.size.height}; }
  // Divides the height into `count` equal bands, and returns the one at `index`.
  [[nodiscard]] RowSpan band(int index, int count) const {
    return {canvas.row_at({index, count}), canvas.row_at({index + 1, count})};
  }

  void add_box(RowSpan rows, ColumnSpan span, const CodeColour& colour) {
    layers.push_back(
        {rows, [=](CanvasRow& row, int, const RenderTime&) { row.paint(span, colour); }});
  }

  // Each patch reaches to the next one, and the last reaches to the right side.
  void add_patches(RowSpan rows, const std::vector<Patch>& patches) {
    for (const auto& [first, colour] : patches) {
      add_box(rows, canvas.columns(first, canvas.size.width), colour);
    }
  }

  // Paints the colour that `colour_at(x)` gives for each position along the row.
  template <class ColourAt>
  void add_waveform(RowSpan rows, ColumnSpan span, ColourAt colour_at) {
    layers.push_back({rows, [=](CanvasRow& row, int, const RenderTime&) {
                        row.paint_waveform(span, colour_at);
                      }});
  }

  // Mixes in a colour by `coverage(x)`, as CanvasRow::paint_masked() does.
  template <class Coverage>
  void add_masked(RowSpan rows, ColumnSpan bounds, const CodeColour& colour, Coverage coverage) {
    layers.push_back({rows, [=](CanvasRow& row, int, const RenderTime&) {
                        row.paint_masked(bounds, colour, coverage);
                      }});
  }
};

}  // namespace itu
