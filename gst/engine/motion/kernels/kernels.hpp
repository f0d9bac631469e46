// The kernels that estimate motion, and that make a picture between two others.
#pragma once

#include "engine/dsp/backend.hpp"
#include "engine/image/pixel_layout.hpp"
#include "engine/motion/plane.hpp"

namespace itu::motion {

// Motion is estimated on 8-bit luma.
using Luma = std::uint8_t;
// Pictures are made from a Sample divided by four. A filter can then overshoot within 16 bits.
using Level = std::int16_t;
// This is a fraction, of which 32768 would be the whole.
using Share = std::int16_t;

template <class T>
struct alignas(64) Tile : std::array<std::array<T, kBlock>, kBlock> {};

// A tile is judged in cells of 2 by 2 pixels.
inline constexpr int kCells = kBlock / 2;
struct alignas(64) Cells : std::array<float, std::size_t{kCells} * kCells> {};

inline constexpr int kMatchedPixels = kPixels / 2;

// Sums over every second row of two blocks a and b. d is b - a. x and y are the slopes of a + b,
// over two pixels.
struct MatchSums {
  std::int32_t xx = 0;
  std::int32_t xy = 0;
  std::int32_t yy = 0;
  std::int32_t xd = 0;
  std::int32_t yd = 0;
  std::int32_t d = 0;
  std::int32_t dd = 0;
};

// The bits of a pixel in the mask of still areas.
inline constexpr std::uint8_t kStill = 1;
inline constexpr std::uint8_t kNearStill = 2;

// A fetch takes `rows` rows of a tile from between the pixels of a plane.
struct Fetch {
  Window<const Level> from;
  int step = 1;      // A pixel has this many elements.
  int row_step = 1;  // This is 2 to make the rows of one field.
  int rows = kBlock;
  Vector fraction;       // This is in 64ths of a pixel.
  bool is_soft = false;  // The filter is linear, and not cubic.
};

struct MotionKernels {
  static MotionKernels make(Backend backend);

  // These work on lines. `out` of blend is `a` moved towards `b`, and keeps all 16 bits.
  void (*blend)(std::span<Sample> out, const Sample* a, const Sample* b, Phase phase) = nullptr;
  void (*to_levels)(std::span<Level> out, const Sample* in) = nullptr;
  void (*to_luma)(std::span<Luma> out, const Level* in) = nullptr;
  // Each result is the mean of two samples.
  void (*to_narrow_luma)(std::span<Luma> out, const Sample* in) = nullptr;
  void (*halve)(std::span<Luma> out, const Luma* upper, const Luma* lower) = nullptr;
  // Marks the pixels that are unchanged, and around which the evidence adds up. `evidence` starts
  // two rows above.
  void (*mark_still)(std::span<std::uint8_t> out, Window<const std::uint8_t> evidence) = nullptr;
  // Adds kNearStill to the pixels within two of a still one. `still` starts two rows above.
  void (*mark_near)(std::span<std::uint8_t> out, Window<const std::uint8_t> still) = nullptr;

  // These work on blocks.
  int (*difference)(Window<const Luma> a, Window<const Luma> b) = nullptr;
  MatchSums (*match)(Window<const Luma> a, Window<const Luma> b) = nullptr;
  // Gives 0 for a pixel that changes. For another it gives 1, plus how far the pixel differs from
  // where a movement would have taken it, or brought it from.
  // With `adds`, it only raises the values of `out` that are not 0.
  void (*still_evidence)(Window<std::uint8_t> out,
                         const std::array<Window<const Luma>, 4>& a_b_ahead_behind,
                         bool adds) = nullptr;

  // These work on tiles.
  void (*fetch)(Tile<Level>& out, const Fetch& fetch) = nullptr;
  void (*mix)(Tile<Level>& a, const Tile<Level>& b, Share of_b, int rows) = nullptr;
  // `of_b` has a row for each `row_step` rows of its own.
  void (*mix_each)(Tile<Level>& a, const Tile<Level>& b, const Tile<Share>& of_b, int rows,
                   int row_step) = nullptr;
  // Gives each cell 1 if the two tiles are the same around it, and less the more they differ.
  void (*agreement)(Cells& out, const Tile<Level>& a, const Tile<Level>& b, int rows) = nullptr;
  // Gives each pixel the share that `part` has of `whole` in its cell.
  void (*shares)(Tile<Share>& out, const Cells& part, const Cells& whole, int rows) = nullptr;
  // Gives the later picture all of a pixel if only the earlier is marked as near a still area, none
  // if only the later is. The other pixels stay as they are.
  void (*choose_ends)(Tile<Share>& of_later, const std::array<Window<const std::uint8_t>, 2>& marks,
                      int rows, int row_step) = nullptr;
  // Copies each element of `still` of which any pixel has the mark kStill.
  void (*take_still)(Tile<Level>& out, const Tile<Level>& still, Window<const std::uint8_t> marks,
                     Subsampling factors, int rows) = nullptr;
  void (*clip)(Tile<Level>& tile, Level low, Level high, int rows) = nullptr;
  void (*store)(Window<Sample> out, const Tile<Level>& in, int rows) = nullptr;
};

}  // namespace itu::motion

namespace itu::highway {
void install_motion(motion::MotionKernels& table);
}  // namespace itu::highway
