// Kernels that work across the fields of interlaced video.
#pragma once

#include "engine/dsp/backend.hpp"

namespace itu {

// Running sums for each column, of 12-bit values. They hold kMostSummedRows rows.
// With u the change between two fields of one parity, and w how far the field between them lies
// from their mean:
struct ChangeSums {
  std::int32_t* change;     // u
  std::int32_t* energy;     // u u
  std::int32_t* lean;       // 2 u w
  std::int32_t* coherence;  // u times the u of the next row
};
inline constexpr int kMostSummedRows = 16;

// Two successive rows of the earlier and of the later field, and the middle field's rows above and
// below the first.
struct ChangeRows {
  std::array<const Sample*, 2> earlier;
  std::array<const Sample*, 2> later;
  std::array<const Sample*, 2> middle;
};

// What is known around a row that a field lacks. Each list runs down the picture, centred on it.
struct DeinterlaceRows {
  std::array<const Sample*, 4> own;
  std::array<const Sample*, 3> before;  // the neighbouring fields, which have the row
  std::array<const Sample*, 3> after;
  std::array<const Sample*, 2> two_before;
  std::array<const Sample*, 2> two_after;
};

struct SampleSpan {
  Sample low = INT16_MIN;
  Sample high = INT16_MAX;
};

struct FieldKernels {
  static FieldKernels make(Backend backend);

  void (*add_change)(const ChangeSums& sums, const ChangeRows& rows, int width) = nullptr;
  // Where nothing moves, the result is the neighbouring fields' row. Estimates stay in `bounds`.
  void (*deinterlace)(std::span<Sample> out, const DeinterlaceRows& in,
                      SampleSpan bounds) = nullptr;
  // From the field's own rows alone.
  void (*interpolate)(std::span<Sample> out, const DeinterlaceRows& in,
                      SampleSpan bounds) = nullptr;
  // 1 2 1 down the picture.
  void (*vertical_lowpass)(std::span<Sample> out, const Lines3<const Sample>& in) = nullptr;
};

namespace highway {
void install_fields(FieldKernels& table);
}  // namespace highway

}  // namespace itu
