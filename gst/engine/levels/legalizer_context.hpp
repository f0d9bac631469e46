// The state that the legalizer's steps share, and the counts of what they change.
#pragma once

#include "engine/base/record.hpp"
#include "engine/levels/row_cache.hpp"

namespace itu {

// The counts are of samples, except where they say otherwise. The largest changes are in codes.
struct LegalizerChanges {
  std::int64_t illegal_pixels = 0;
  std::int64_t luma_clipped = 0;    // The luma itself was outside the limits, or in the knee.
  std::int64_t luma_moved = 0;      // The luma was legal, but changing chroma was not enough.
  std::int64_t chroma_changed = 0;  // This counts pairs of Cb and Cr, or R'G'B' pixels.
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

// A sample that is more than this many pixels from every illegal pixel does not change, unless
// there is no other way to make the picture legal.
inline constexpr int kLocality = 4;

struct LegalizerContext {
  LegalizerContext(const LevelModel& level_model, const LevelBounds& bounds, ThreadPool& threads);

  // Copies a chroma row, unless it is saved already. Call this before changing the row.
  void save_chroma(int row);
  // Returns a row of Cb (component 1) or Cr (component 2) as it was before step 4.
  [[nodiscard]] const Sample* saved(int component, int row) const {
    return is_saved[row] != 0 ? saved_chroma[component - 1].line(row).data()
                              : cache.line(component, row).data();
  }
  // How many rows on each side of a row must be loaded. That covers the rows that share chroma
  // with it, and the other chroma rows that those use.
  [[nodiscard]] int row_margin() const;

  const LevelModel& model;
  LevelBounds limits;
  DesaturationParams params;
  // A grey is legal between these two luma samples, both included.
  Sample lowest_luma;
  Sample highest_luma;

  RowCache cache;
  PixelMask illegal;      // It marks the pixels that were illegal before step 3.
  PixelMask desaturated;  // For each chroma row, it marks the pixels that made the row change.
  std::vector<LineBuffer<Sample>> saved_chroma;
  std::vector<std::uint8_t> is_saved;
};

}  // namespace itu
