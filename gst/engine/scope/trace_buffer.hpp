// Where a beam has been during one picture, and the glow that this leaves.
#pragma once

#include <span>

#include "engine/scope/graticule.hpp"

namespace itu {

// place = gain * value + offset, in pixels from a phosphor's corner.
struct Deflection {
  double gain = 1;
  double offset = 0;

  [[nodiscard]] double operator()(double value) const { return gain * value + offset; }
};

class TraceBuffer {
 public:
  // `full` visits to a pixel make it about as bright as it gets.
  TraceBuffer(const Region& region, Rgb tint, double full);

  [[nodiscard]] const Region& region() const { return region_; }

  // Every point counts, and those outside are not shown. If `stroke_weight` is not zero, lines
  // join them, each with the energy of that many points.
  void plot(std::span<const float> xs, std::span<const float> ys, int stroke_weight);
  void fill_column(int x, double top);

  // Adds the glow to its part of a picture, and forgets it.
  void show(std::byte* picture, int stride);

 private:
  void stroke(Point from, Point to, int weight);

  Region region_;
  int pitch_;
  // With a rim that takes what is outside.
  std::vector<std::uint32_t> visits_;
  std::vector<std::int32_t> places_;
  std::vector<std::uint32_t> blurred_;
  std::vector<Rgb> glows_;
  int shift_ = 0;  // from blurred visits to a place in those
};

}  // namespace itu
