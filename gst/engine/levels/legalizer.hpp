// Brings every pixel of a picture inside limits, by the meter's unfiltered measure.
#pragma once

#include "engine/levels/mender.hpp"
#include "engine/levels/pixelwise.hpp"
#include "engine/levels/probe.hpp"

namespace itu {

class Legalizer {
 public:
  // `knee` is in percent of the way from black to white.
  Legalizer(const Gauge& gauge, const Window& limits, double knee, const Crew& crew);

  // True if treat() has work to do on this picture.
  bool survey(const SourcePlanes& picture);
  // Changes the surveyed picture, or a copy of it, in place.
  void treat(const TargetPlanes& picture, bool highlights);

  // Since the last survey.
  [[nodiscard]] const Changes& changes() const { return changes_; }

 private:
  struct Worker {
    explicit Worker(const Gauge& gauge);
    Probe probe;
    LineBuffer<float> scales;
    std::vector<BlockMarks> row_marks;
    Changes changes;
  };

  // Calls `work(worker, y)` for each row of a component, and adds up the changes that it returns.
  template <class Work>
  Changes for_each_row(int component, Work work);

  std::int64_t mark(const SourcePlanes& picture, Marks& marks, const Window& window);
  Changes soften(const TargetPlanes& picture);
  Changes legalize(const TargetPlanes& picture);
  Changes clip_luma(int y);
  void relieve(Worker& worker, int row);
  void verify(Worker& worker, int y);
  [[nodiscard]] Changes compare_chroma(Worker& worker, int row) const;
  std::span<const BlockMarks> near_touched(Worker& worker, int row) const;

  const Gauge& gauge_;
  Crew crew_;
  Workpiece piece_;
  Mender mender_;
  std::optional<Pixelwise> knee_;
  Marks spare_;
  std::deque<Worker> workers_;
  Changes changes_;
};

}  // namespace itu
