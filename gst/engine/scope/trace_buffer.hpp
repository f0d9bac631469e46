// Counts how often the samples of one picture hit each pixel of a display, and turns those counts
// into the brightness of a trace.
#pragma once

#include <span>

#include "engine/scope/graticule.hpp"

namespace itu {

// Maps a signal value to a position along one axis, in pixels from the trace's top left corner.
struct Deflection {
  double gain = 1;
  double offset = 0;

  [[nodiscard]] double operator()(double value) const { return gain * value + offset; }
};

class TraceBuffer {
 public:
  // A pixel reaches about full brightness after `full_hits` hits.
  TraceBuffer(const Region& region, Rgb tint, double full_hits);

  [[nodiscard]] const Region& region() const { return region_; }

  // Counts every point; those outside the region are not shown. If `line_weight` is not zero, lines
  // join the points, and each line adds as many hits as that many points.
  void plot(std::span<const float> xs, std::span<const float> ys, int line_weight);
  // Draws one bar of a histogram, from row `top` down to the bottom.
  void fill_column(int x, double top);

  // Adds the trace to its region of a BGRx picture, and clears the counts.
  void render(std::byte* picture, int stride);

 private:
  void draw_line(Point from, Point to, int weight);

  Region region_;
  int pitch_;
  // The counts have a border of one pixel, which collects the points outside the region.
  std::vector<std::uint32_t> hits_;
  std::vector<std::int32_t> indices_;
  std::vector<std::uint32_t> blurred_;
  std::vector<Rgb> palette_;
  int shift_ = 0;  // the right shift from blurred hits to an index into palette_
};

}  // namespace itu
