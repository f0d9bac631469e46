// A picture that is being legalized, and what the steps of that share.
#pragma once

#include "engine/base/record.hpp"
#include "engine/levels/row_cache.hpp"

namespace itu {

// In samples, and in codes.
struct LegalizerChanges {
  std::int64_t illegal_pixels = 0;
  std::int64_t luma_clipped = 0;    // it was outside the limits itself, or in the knee
  std::int64_t luma_moved = 0;      // it was legal, but no nearby change of chroma was enough
  std::int64_t chroma_changed = 0;  // pairs of Cb and Cr; or R'G'B' pixels
  int largest_luma = 0;
  int largest_chroma = 0;

  LegalizerChanges& operator+=(const LegalizerChanges& other) {
    illegal_pixels += other.illegal_pixels;
    luma_clipped += other.luma_clipped;
    luma_moved += other.luma_moved;
    chroma_changed += other.chroma_changed;
    largest_luma = std::max(largest_luma, other.largest_luma);
    largest_chroma = std::max(largest_chroma, other.largest_chroma);
    return *this;
  }

  [[nodiscard]] Record record() const {
    return {
        {"illegal-pixels", as_count(illegal_pixels)}, {"chroma-changed", as_count(chroma_changed)},
        {"luma-clipped", as_count(luma_clipped)},     {"luma-moved", as_count(luma_moved)},
        {"largest-chroma-change", largest_chroma},    {"largest-luma-change", largest_luma}};
  }
};

// No sample further than this from an illegal pixel changes, unless legality itself needs it.
inline constexpr int kLocality = 4;

struct Workpiece {
  Workpiece(const LevelModel& measure, const LevelBounds& bounds, const RowExecutor& executor);

  // Keeps a chroma row as it came, before its first change.
  void save_chroma(int row);
  [[nodiscard]] const Sample* saved(int component, int row) const {
    return is_saved[row] != 0 ? chroma[component - 1].line(row).data()
                              : cache.line(component, row).data();
  }
  // The rows that share chroma with a row, and their own chroma, lie within this many.
  [[nodiscard]] int reach() const;

  const LevelModel& gauge;
  LevelBounds limits;
  DesaturationParams relief;
  // The luma samples at which a grey is legal.
  Sample lowest_luma;
  Sample highest_luma;

  RowCache cache;
  Marks illegal;  // as the picture came
  Marks touched;  // for each chroma row, the pixels for which it changes
  std::vector<LineBuffer<Sample>> chroma;
  std::vector<std::uint8_t> is_saved;
};

}  // namespace itu
