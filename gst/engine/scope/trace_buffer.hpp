// Counts how often the samples of one picture hit each pixel of a display, and turns those counts
// into the brightness of a trace.
#pragma once

#include <span>

#include "engine/scope/graticule.hpp"
#include "engine/scope/kernels/kernels.hpp"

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
  void plot(const Positions& xs, const Positions& ys, int line_weight);
  // Draws one bar of a histogram, from row `top` down to the bottom.
  void fill_column(int x, double top);

  // Adds the trace to its region of a BGRx picture, and clears the counts.
  void render(std::byte* picture, int stride);

 private:
  void draw_lines(const Positions& xs, const Positions& ys, int weight);
  void draw_line(const float* xs, const float* ys, int steps, int weight);

  const ScopeKernels& kernels_ = kernels_of<ScopeKernels>();
  Region region_;
  int pitch_;
  // The counts have a border of one pixel, which collects the points outside the region.
  std::vector<std::uint32_t> hits_;
  // These four are scratch lines for draw_lines().
  std::vector<float> xs_;
  std::vector<float> ys_;
  std::vector<std::int32_t> line_starts_;
  std::vector<std::int32_t> lengths_;
  TracePalette palette_;
  int rows_with_lines_ = 0;  // This counts them since the last picture was rendered.
};

}  // namespace itu
