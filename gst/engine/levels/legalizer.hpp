// Brings every pixel of a picture inside limits, by the meter's unfiltered measure.
#pragma once

#include "engine/levels/gamut_scanner.hpp"
#include "engine/levels/knee.hpp"
#include "engine/levels/residual_legalizer.hpp"

namespace itu {

class Legalizer {
 public:
  // `knee` is in percent of the way from black to white.
  Legalizer(const LevelModel& gauge, const LevelBounds& limits, double knee,
            const RowExecutor& executor);

  // True if treat() has work to do on this picture.
  bool scan(const SourcePlanes& picture);
  // Changes the surveyed picture, or a copy of it, in place.
  void apply(const TargetPlanes& picture, bool highlights);

  // Since the last survey.
  [[nodiscard]] const LegalizerChanges& changes() const { return changes_; }

 private:
  struct Worker {
    explicit Worker(const LevelModel& gauge);
    Probe probe;
    LineBuffer<float> scales;
    std::vector<BlockMarks> row_marks;
    LegalizerChanges changes;
  };

  // Calls `work(worker, y)` for each row of a component, and adds up the changes that it returns.
  template <class Work>
  LegalizerChanges for_each_row(int component, Work work);

  std::int64_t mark(const SourcePlanes& picture, Marks& marks, const LevelBounds& bounds);
  LegalizerChanges vertical_lowpass(const TargetPlanes& picture);
  LegalizerChanges legalize(const TargetPlanes& picture);
  LegalizerChanges clip_luma(int y);
  void desaturate(Worker& worker, int row);
  void verify(Worker& worker, int y);
  [[nodiscard]] LegalizerChanges compare_chroma(Worker& worker, int row) const;
  std::span<const BlockMarks> near_touched(Worker& worker, int row) const;

  const LevelModel& gauge_;
  RowExecutor executor_;
  Workpiece piece_;
  Mender mender_;
  std::optional<Pixelwise> knee_;
  Marks spare_;
  std::deque<Worker> workers_;
  LegalizerChanges changes_;
};

}  // namespace itu
