// Measures pictures as EBU R 103 says.
#pragma once

#include <deque>

#include "engine/levels/gamut_scanner.hpp"

namespace itu {

// Luma codes, by their top eight bits.
using Histogram = std::array<std::int64_t, 256>;

struct ChannelFigures {
  LevelSpan extremes;
  std::int64_t below = 0;
  std::int64_t above = 0;
};

// Counts of pixels. All but `outside_unfiltered` are of the filtered picture.
struct Measurement {
  std::int64_t pixels = 0;
  std::int64_t outside = 0;
  std::int64_t outside_unfiltered = 0;
  PerChannel<ChannelFigures> channels{};
  SampleStats census;  // of samples; `outside` counts timing codes

  // Adds another part of the same frame.
  Measurement& operator+=(const Measurement& other);
  // Fewer than `depth` if every sample has zeros below them, or a repeat of its top bits.
  [[nodiscard]] int bits_in_use(int depth) const;
};

class Meter {
 public:
  Meter(const LevelModel& gauge, const LevelBounds& limits, const RowExecutor& executor);

  // Adds a sample of the picture's luma to `histogram`.
  Measurement measure(const SourcePlanes& picture, Histogram& histogram);

  // The pixels that the last measurement found outside.
  [[nodiscard]] const Marks& illegal_pixels() const { return offenders_; }

 private:
  struct Worker {
    explicit Worker(const LevelModel& gauge);
    PictureRows rows;
    Probe probe;
    Marks notable;  // a ring of rows
    std::vector<BlockMarks> row_marks;
    LineBuffer<Level> estimates;
    Measurement found;
    Histogram histogram{};
  };

  void measure_band(Worker& worker, RowSpan band);
  void screen_row(Worker& worker, int y, bool is_own);
  void take_census(Worker& worker, int y) const;
  void filter_row(Worker& worker, int y);
  bool tally(Worker& worker, int channel) const;

  const LevelModel& gauge_;
  LevelBounds limits_;
  RowExecutor executor_;
  Marks offenders_;
  std::deque<Worker> workers_;
  int pictures_ = 0;
};

}  // namespace itu
