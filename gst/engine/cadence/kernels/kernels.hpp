// The kernels that compare, interpolate and filter the fields of interlaced video.
#pragma once

#include "engine/dsp/backend.hpp"
#include "engine/standard/quantization.hpp"

namespace itu {

// Running sums for each column, made from 12-bit values. They can take kMaxSummedRows rows without
// overflow. Below, u is the change between two fields of the same parity, and w is how far the
// field between them lies from their mean.
struct ChangeSums {
  std::int32_t* change;     // u
  std::int32_t* energy;     // u * u
  std::int32_t* bias;       // 2 * u * w
  std::int32_t* coherence;  // u * (u of the next row)
};
inline constexpr int kMaxSummedRows = 16;

// Two successive rows of the earlier and of the later field, and the middle field's rows above and
// below the first.
struct ChangeRows {
  std::array<const Sample*, 2> earlier;
  std::array<const Sample*, 2> later;
  std::array<const Sample*, 2> middle;
};

// The rows around a row that a field lacks. Each list runs down the picture, centred on that row.
template <class Element>
struct RowsAround {
  std::array<const Element*, 4> own;
  std::array<const Element*, 3> before;  // The previous and the next field have the row itself.
  std::array<const Element*, 3> after;
  std::array<const Element*, 2> two_before;
  std::array<const Element*, 2> two_after;
};
using DeinterlaceRows = RowsAround<Sample>;

// The columns from `first` to `end` move together.
struct MovedRun {
  // A picture that moves down by an odd number of rows for each field shows the same rows in every
  // field. So only even numbers help, from -6 to 6, and `fall` is the place in that list.
  static constexpr int kNoFall = 3;
  static constexpr int kFalls = 2 * kNoFall + 1;

  int first = 0;
  int end = 0;
  int fall = kNoFall;
  std::array<int, 5> right{};  // The columns lie this much further right in each field.
};

template <class Element>
struct MissingRow {
  // Only the entry of kNoFall, and those that a run names, must be set.
  std::array<RowsAround<Element>, MovedRun::kFalls> by_fall{};
  std::span<const MovedRun> runs;

  [[nodiscard]] const RowsAround<Element>& unmoved() const { return by_fall[MovedRun::kNoFall]; }
};

// These are lines as long as a row, whose margins on the left are zero.
struct EstimateLines {
  std::int16_t* woven;      // This is the mean of the fields before and after.
  std::int16_t* to_moving;  // This leads from there to the interpolation.
  std::int16_t* motion;
  std::int16_t* detail;
};
struct DeinterlaceScratch {
  EstimateLines unmoved;
  EstimateLines moved;
};

struct SampleSpan {
  Sample low = INT16_MIN;
  Sample high = INT16_MAX;
};

struct FieldKernels {
  static FieldKernels make(Backend backend);

  // Adds one row to the sums.
  void (*add_change)(const ChangeSums& sums, const ChangeRows& rows, int width) = nullptr;
  // Makes a missing row. Where nothing moves, it is exactly the row of the neighbouring fields.
  // Elsewhere it is interpolated, and the interpolation is clipped to `bounds`.
  void (*deinterlace)(std::span<Sample> out, const MissingRow<Sample>& in, SampleSpan bounds,
                      const DeinterlaceScratch& lines) = nullptr;
  // These give the same result straight from the rows of a plane, whose codes have 8 or 10 bits.
  using DeinterlaceCodes = void(std::span<std::byte> out, const MissingRow<std::byte>& in,
                                CodeLimits limits, const DeinterlaceScratch& lines);
  DeinterlaceCodes* deinterlace_bytes = nullptr;
  DeinterlaceCodes* deinterlace_words = nullptr;
  // Makes a missing row from the field's own rows alone.
  void (*interpolate)(std::span<Sample> out, const DeinterlaceRows& in,
                      SampleSpan bounds) = nullptr;
  // Filters three rows by 1 2 1, which reduces interline twitter.
  void (*vertical_lowpass)(std::span<Sample> out, const Lines3<const Sample>& in) = nullptr;
};

namespace highway {
void install_fields(FieldKernels& table);
}  // namespace highway

}  // namespace itu
