// Where the parts of the probe lie, and what its code says. Recordings of it must stay readable, so
// none of this may change.
#pragma once

#include <optional>

#include "engine/base/matrix3.hpp"
#include "engine/standard/frame_time.hpp"
#include "engine/standard/system.hpp"

namespace itu::chart {

// Places are on a grid over the whole picture. The parts keep clear of a 4:3 cut.
inline constexpr int kColumns = 50;
inline constexpr int kRows = 36;
inline constexpr Size kLeastSize{240, 144};

struct Box {
  double left = 0;
  double right = 0;
  int top = 0;
  int bottom = 0;

  // One of `count` side by side.
  [[nodiscard]] constexpr Box part(int index, int count) const {
    const double width = (right - left) / count;
    return {left + index * width, left + (index + 1) * width, top, bottom};
  }
};

// Both have white in every other unit, from the first on.
inline constexpr Box kLadder{7, 9, 4, 32};
inline constexpr Box kClock{10, 42, 4, 5};

inline constexpr int kCells = 32;
inline constexpr std::array<Box, 2> kOriginCode{{{10, 42, 5, 6}, {10, 42, 6, 7}}};
inline constexpr Box kFrameCode{10, 42, 7, 8};
// One is white, and it steps on with each field.
inline constexpr int kInstants = 8;
inline constexpr Box kInstantMarks{10, 42, 8, 11};

// In percent. The colours stay inside the gamut under a wrong matrix or range.
inline constexpr Box kColourPatches{10, 42, 12, 16};
inline constexpr std::array<Vector3<int>, 8> kColours{{{75, 75, 25},
                                                       {25, 75, 75},
                                                       {25, 75, 25},
                                                       {75, 25, 75},
                                                       {75, 25, 25},
                                                       {25, 25, 75},
                                                       {70, 50, 35},
                                                       {30, 55, 70}}};
inline constexpr Box kGreyPatches{10, 42, 16, 20};
inline constexpr std::array<int, 8> kGreys{-6, 0, 20, 40, 60, 80, 100, 108};

// It climbs by 32 steps of 8 bits.
inline constexpr Box kRamp{10, 42, 21, 24};
inline constexpr Rational kRampStart{88, 219};
inline constexpr Rational kRampRise{32, 219};

// Cb and Cr have one sine on mid-grey, from each box's own start.
inline constexpr int kWavePeriod = 2;
inline constexpr Rational kWavePeak{1, 4};
inline constexpr Box kWaveAcross{10, 26, 25, 31};
inline constexpr Box kWaveDown{27, 34, 25, 31};

// 25% and 75% in turn, sample by sample; and row by row of a frame, or of each field.
inline constexpr Box kDetailAcross{35, 38, 25, 31};
inline constexpr Box kDetailDown{39, 42, 25, 31};

// The picture row at which a row of the grid starts.
constexpr int row_at(int unit, int height) {
  return static_cast<int>(Rational{unit * height, kRows}.round());
}

// How the probe was made.
struct Origin {
  int system = 0;  // one more than its place in the table, or zero
  Size size;
  bool is_interlaced = false;
  FieldOrder order = FieldOrder::top_first;
  int depth = 0;
  ColourModel model{};
  Range range{};
  Transfer transfer{};
  Primaries primaries{};
  friend bool operator==(const Origin&, const Origin&) = default;

  // Null if it is of none that this release knows.
  [[nodiscard]] const System* named_system() const;

  // Each code ends in a check of 12 bits, and is drawn high bit first.
  [[nodiscard]] std::uint64_t code() const;
  static std::optional<Origin> of_code(std::uint64_t code);
};

// The count starts again after this many.
inline constexpr FrameNumber kFrameNumbers = 1 << 20;
std::uint32_t frame_code(FrameNumber frame);
std::optional<FrameNumber> frame_of_code(std::uint32_t code);

}  // namespace itu::chart
