// The loops that apply a look-up table. Finding the cells and the weights runs in vectors across
// pixels. Fetching the entries runs one pixel at a time, with a vector across its channels.
#pragma once

#include <algorithm>
#include <cstring>

#include "engine/convert/light/kernels.hpp"

namespace itu {

// For each channel, the cell of the lattice in which a pixel lies, and how far along it.
template <class Real>
struct Cells {
  [[gnu::always_inline]] Cells(const Lattice& lattice, const PixelBlock<Real>& block) {
    const auto last = Real(lattice.size - 1);
    const std::size_t count = block.count();
    for (int c = 0; c < 3; ++c) {
      const auto low = Real(lattice.low[c]);
      const auto gain = Real((lattice.size - 1) / (lattice.high[c] - lattice.low[c]));
      for (std::size_t x = 0; x < count; ++x) {
        const Real place = std::min(std::max((block.channels[c][x] - low) * gain, Real(0)), last);
        index[c][x] = static_cast<std::int32_t>(std::min(place, last - 1));
        fraction[c][x] = place - Real(index[c][x]);
      }
    }
  }

  std::array<PixelStrip<std::int32_t>, 3> index;
  std::array<PixelStrip<Real>, 3> fraction;
};

template <class Real>
[[gnu::always_inline]] inline void apply_curves(const Lattice& curves, PixelBlock<Real>& block) {
  const Cells cells{curves, block};
  const Lattice::Entry* entries = curves.entries.data();
  for (int c = 0; c < 3; ++c) {
    for (std::size_t x = 0; x < block.count(); ++x) {
      const Real first = entries[cells.index[c][x]][c];
      block.channels[c][x] =
          first + (entries[cells.index[c][x] + 1][c] - first) * cells.fraction[c][x];
    }
  }
}

// The four numbers of an entry, as one vector of the compiler's.
template <class Real>
struct Colour {
  using Vector [[gnu::vector_size(4 * sizeof(Real))]] = Real;
  Vector channels;

  [[gnu::always_inline]] static Colour of(const Lattice::Entry& entry) {
    typename Colour<float>::Vector stored;
    std::memcpy(&stored, entry.data(), sizeof stored);
    return {__builtin_convertvector(stored, Vector)};
  }
};

template <class Real>
using Colours = std::array<std::array<Real, 4>, kLightBlock>;

// The path from the cell's first corner to its last steps along the axes in the order of falling
// fraction. The four corners on that path weigh by the differences between the fractions.
template <class Real>
[[gnu::always_inline]] inline void interpolate_tetrahedra(const Lattice& cube,
                                                          const Cells<Real>& cells,
                                                          Colours<Real>& out, std::size_t count) {
  const std::int32_t green_step = cube.size;
  const std::int32_t blue_step = cube.size * cube.size;
  const std::int32_t diagonal = 1 + green_step + blue_step;
  std::array<PixelStrip<std::int32_t>, 3> corners;
  std::array<PixelStrip<Real>, 4> weights;
  for (std::size_t x = 0; x < count; ++x) {
    const Real red = cells.fraction[0][x];
    const Real green = cells.fraction[1][x];
    const Real blue = cells.fraction[2][x];
    const Real larger = std::max(red, green);
    const Real smaller = std::min(red, green);
    const Real largest = std::max(larger, blue);
    const Real middle = std::min(std::max(blue, smaller), larger);
    const Real smallest = std::min(smaller, blue);
    const std::int32_t larger_step = red > green ? 1 : green_step;
    const std::int32_t first =
        cells.index[0][x] + cells.index[1][x] * green_step + cells.index[2][x] * blue_step;
    corners[0][x] = first;
    corners[1][x] = first + (larger > blue ? larger_step : blue_step);
    corners[2][x] = first + (smaller < blue ? larger_step + blue_step : 1 + green_step);
    weights[0][x] = 1 - largest;
    weights[1][x] = largest - middle;
    weights[2][x] = middle - smallest;
    weights[3][x] = smallest;
  }
  const Lattice::Entry* entries = cube.entries.data();
  const Lattice::Entry* opposite = entries + diagonal;
#pragma GCC unroll 2
  for (std::size_t x = 0; x < count; ++x) {
    const auto sum = (Colour<Real>::of(entries[corners[0][x]]).channels * weights[0][x] +
                      Colour<Real>::of(entries[corners[1][x]]).channels * weights[1][x]) +
                     (Colour<Real>::of(entries[corners[2][x]]).channels * weights[2][x] +
                      Colour<Real>::of(opposite[corners[0][x]]).channels * weights[3][x]);
    std::memcpy(out[x].data(), &sum, sizeof sum);
  }
}

template <class Real>
[[gnu::always_inline]] inline void interpolate_cubes(const Lattice& cube, const Cells<Real>& cells,
                                                     Colours<Real>& out, std::size_t count) {
  const std::ptrdiff_t green_step = cube.size;
  const std::ptrdiff_t blue_step = green_step * green_step;
  for (std::size_t x = 0; x < count; ++x) {
    const Lattice::Entry* first = &cube.entries[cells.index[0][x] + cells.index[1][x] * green_step +
                                                cells.index[2][x] * blue_step];
    const auto between = [&](const Colour<Real>& low, const Colour<Real>& high, int axis) {
      return Colour<Real>{low.channels + (high.channels - low.channels) * cells.fraction[axis][x]};
    };
    const auto edge = [&](std::ptrdiff_t start) {
      return between(Colour<Real>::of(first[start]), Colour<Real>::of(first[start + 1]), 0);
    };
    const Colour<Real> sum = between(between(edge(0), edge(green_step), 1),
                                     between(edge(blue_step), edge(blue_step + green_step), 1), 2);
    std::memcpy(out[x].data(), &sum, sizeof sum);
  }
}

template <class Real>
[[gnu::always_inline]] inline void apply_cube(const Lattice& cube, Interpolation interpolation,
                                              PixelBlock<Real>& block) {
  const Cells cells{cube, block};
  alignas(64) Colours<Real> colours;
  if (interpolation == Interpolation::tetrahedral) {
    interpolate_tetrahedra(cube, cells, colours, block.count());
  } else {
    interpolate_cubes(cube, cells, colours, block.count());
  }
  for (std::size_t x = 0; x < block.count(); ++x) {
    for (int c = 0; c < 3; ++c) block.channels[c][x] = colours[x][c];
  }
}

}  // namespace itu
