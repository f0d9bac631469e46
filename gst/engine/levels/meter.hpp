// Measures the levels of a picture as EBU R 103 specifies, and counts its illegal pixels.
#pragma once

#include <deque>

#include "engine/levels/gamut_scanner.hpp"

namespace itu {

// Counts luma samples by the top eight bits of their codes. For R'G'B' it counts G'.
using Histogram = std::array<std::int64_t, 256>;

struct ChannelMeasurement {
  LevelSpan extremes;
  std::int64_t below = 0;
  std::int64_t above = 0;
};

// The counts are of pixels. All but `outside_unfiltered` are taken after EBU R 103's filters.
struct Measurement {
  std::int64_t pixels = 0;
  std::int64_t outside = 0;
  std::int64_t outside_unfiltered = 0;
  PerChannel<ChannelMeasurement> channels{};
  SampleStats samples;  // Its `outside` counts the samples that have a code that SDI reserves.

  // Adds another part of the same frame.
  Measurement& operator+=(const Measurement& other);
  // Returns how many bits carry information. That is less than `depth` if the low bits of every
  // sample are zero, or repeat its top bits.
  [[nodiscard]] int bits_in_use(int depth) const;
};

// Finding the extremes of a legal picture takes longer than finding that it is legal.
enum class Extremes { measure, skip };

class Meter {
 public:
  Meter(const LevelModel& model, const LevelBounds& limits, ThreadPool& threads,
        Extremes extremes = Extremes::measure);

  // Measures a picture, and adds the luma of one pixel in 64 to `histogram`.
  Measurement measure(const SourcePlanes& picture, Histogram& histogram);

  // Marks the pixels that the last measurement found outside the limits.
  [[nodiscard]] const PixelMask& illegal_pixels() const { return illegal_; }

 private:
  struct Worker {
    explicit Worker(const LevelModel& model);
    PictureRows rows;
    GamutScanner scanner;
    PixelMask candidates;  // This ring of rows marks the blocks near which the filters must run.
    std::vector<BlockMask> row_marks;
    Measurement found;
    Histogram histogram{};
  };

  void measure_band(Worker& worker, RowSpan band);
  void scan_row(Worker& worker, int y, bool is_in_band);
  void count_samples(Worker& worker, int y) const;
  void filter_row(Worker& worker, int y);

  const LevelModel& model_;
  LevelBounds limits_;
  ThreadPool& threads_;
  Extremes extremes_;
  PixelMask illegal_;
  std::deque<Worker> workers_;
  int histogram_row_ = 0;
};

}  // namespace itu
