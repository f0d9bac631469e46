// The layout and the codes of the test chart (the pattern `probe`), which the generator and the
// verifier share. Old recordings must stay readable, so none of this may change.
#pragma once

#include <optional>

#include "engine/base/matrix3.hpp"
#include "engine/standard/frame_time.hpp"
#include "engine/standard/system.hpp"

namespace itu::chart {

// Positions are in units of a grid over the whole picture. Every part survives a crop to 4:3.
inline constexpr int kColumns = 50;
inline constexpr int kRows = 36;
inline constexpr Size kMinSize{240, 144};

struct Box {
  double left = 0;
  double right = 0;
  int top = 0;
  int bottom = 0;

  // Divides the width into `count` equal parts, and returns the one at `index`.
  [[nodiscard]] constexpr Box part(int index, int count) const {
    const double width = (right - left) / count;
    return {left + index * width, left + (index + 1) * width, top, bottom};
  }
};

// The rulers locate the chart. They are white and black in alternate units, starting with white.
inline constexpr Box kLeftRuler{7, 9, 4, 32};
inline constexpr Box kTopRuler{10, 42, 4, 5};

// A row of a code has 32 cells, white for a one. Each code is drawn high bit first, and ends in a
// CRC of 12 bits.
inline constexpr int kCells = 32;
inline constexpr std::array<Box, 2> kOriginCode{{{10, 42, 5, 6}, {10, 42, 6, 7}}};
inline constexpr Box kFrameCode{10, 42, 7, 8};
// One of the marks is white. It moves on by one with each field, or each progressive frame.
inline constexpr int kFieldMarkCount = 8;
inline constexpr Box kFieldMarks{10, 42, 8, 11};

// The levels are R'G'B' in percent. The colours stay inside the gamut with a wrong matrix or range.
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

// The ramp shows the real bit depth. It rises by 32 codes of 8 bits.
inline constexpr Box kRamp{10, 42, 21, 24};
inline constexpr Rational kRampStart{88, 219};
inline constexpr Rational kRampRise{32, 219};

// The waves show where chroma lies. Cb and Cr have the same sine on mid-grey, which starts at the
// left or the top of its box. The period is in grid units.
inline constexpr int kWavePeriod = 2;
inline constexpr Rational kWavePeak{1, 4};
inline constexpr Box kWaveX{10, 26, 25, 31};
inline constexpr Box kWaveY{27, 34, 25, 31};

// These show lost detail. They alternate between 25% and 75%: kDetailX at every sample, and
// kDetailY at every row of a frame, or of each field if interlaced.
inline constexpr Box kDetailX{35, 38, 25, 31};
inline constexpr Box kDetailY{39, 42, 25, 31};

// Returns the picture row at which a row of the grid starts.
constexpr int row_at(int unit, int height) {
  return static_cast<int>(Rational{unit * height, kRows}.round());
}

// The format in which the chart was generated.
struct Origin {
  int system = 0;  // the index in kSystems plus one, or zero for none
  Size size;
  bool is_interlaced = false;
  FieldOrder order = FieldOrder::top_first;
  int depth = 0;
  ColourModel model{};
  Range range{};
  Transfer transfer{};
  Primaries primaries{};
  friend bool operator==(const Origin&, const Origin&) = default;

  // Returns null if the chart has no system, or one that this release does not know.
  [[nodiscard]] const System* named_system() const;

  [[nodiscard]] std::uint64_t code() const;
  // Returns nothing if the CRC is wrong or a value is unknown.
  static std::optional<Origin> from_code(std::uint64_t code);
};

// The frame number in the chart wraps to zero at this count.
inline constexpr FrameNumber kFrameNumbers = 1 << 20;
std::uint32_t frame_code(FrameNumber frame);
std::optional<FrameNumber> frame_from_code(std::uint32_t code);

}  // namespace itu::chart
