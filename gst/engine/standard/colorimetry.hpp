// The tags that say what colour a code value means. Range, Matrix, Transfer and Primaries have the
// same values as GStreamer's enums, and so as the numbers in the colorimetry field of caps.
#pragma once

#include "engine/base/geometry.hpp"

namespace itu {

enum class Range { unknown, full, limited };

enum class Matrix { unknown, rgb, fcc, bt709, bt601, smpte240m, bt2020 };

enum class Transfer {
  unknown,
  linear,
  gamma18,
  gamma20,
  gamma22,
  bt709,
  smpte240m,
  srgb,
  gamma28,
  log100,
  log316,
  bt2020_12,
  adobe_rgb,
  bt2020_10,
  pq,
  hlg,
  bt601,
};

enum class Primaries {
  unknown,
  bt709,
  bt470m,
  line625,
  line525,
  smpte240m,
  film,
  bt2020,
  adobe_rgb,
  xyz,
  dci_p3,
  display_p3,
  ebu3213,
};

struct Colorimetry {
  Range range = Range::unknown;
  Matrix matrix = Matrix::unknown;
  Transfer transfer = Transfer::unknown;
  Primaries primaries = Primaries::unknown;

  friend constexpr bool operator==(const Colorimetry&, const Colorimetry&) = default;

  // Returns a copy in which each unknown part is taken from `fallback`.
  [[nodiscard]] constexpr Colorimetry or_else(const Colorimetry& fallback) const {
    return {range == Range::unknown ? fallback.range : range,
            matrix == Matrix::unknown ? fallback.matrix : matrix,
            transfer == Transfer::unknown ? fallback.transfer : transfer,
            primaries == Primaries::unknown ? fallback.primaries : primaries};
  }
};

inline constexpr Colorimetry kBt709{Range::limited, Matrix::bt709, Transfer::bt709,
                                    Primaries::bt709};
inline constexpr Colorimetry kBt601Line625{Range::limited, Matrix::bt601, Transfer::bt601,
                                           Primaries::line625};
inline constexpr Colorimetry kBt601Line525{Range::limited, Matrix::bt601, Transfer::bt601,
                                           Primaries::line525};
inline constexpr Colorimetry kBt2020{Range::limited, Matrix::bt2020, Transfer::bt2020_10,
                                     Primaries::bt2020};
inline constexpr Colorimetry kSrgb{Range::full, Matrix::rgb, Transfer::srgb, Primaries::bt709};

enum class ColourModel { ycbcr, rgb, grey };

constexpr bool is_625_line(Size size) { return size.height == 576 || size.height == 288; }

// Returns the colorimetry to assume for video that has no tags. No other function may guess it.
constexpr Colorimetry guess_colorimetry(ColourModel model, Size size) {
  if (model == ColourModel::rgb) return kSrgb;
  const bool is_525_line = (size.height >= 480 && size.height <= 486) || size.height == 240;
  Colorimetry guess = kBt601Line525;
  if (is_625_line(size)) {
    guess = kBt601Line625;
  } else if (!is_525_line && (size.width > 1024 || size.height > 576)) {
    guess = kBt709;
  }
  if (model == ColourModel::grey) guess.range = Range::full;
  return guess;
}

// Returns the matrix that is normally used to encode R'G'B' with these primaries at this size.
constexpr Matrix usual_matrix(Primaries primaries, Size size) {
  return primaries == Primaries::bt2020 ? Matrix::bt2020
                                        : guess_colorimetry(ColourModel::ycbcr, size).matrix;
}

// Where a chroma sample lies along one axis: on the first of its luma samples, or at their centre.
enum class Siting { cosited, centred };

// The default is that of the Recommendations (BT.709 Part 2, item 5.3) and of MPEG's 4:2:0.
struct ChromaSite {
  Siting horizontal = Siting::cosited;
  Siting vertical = Siting::centred;
  friend constexpr bool operator==(const ChromaSite&, const ChromaSite&) = default;
};

// BT.2020 and BT.2100 put chroma on the top-left luma sample.
inline constexpr ChromaSite kTopLeft{Siting::cosited, Siting::cosited};

}  // namespace itu
