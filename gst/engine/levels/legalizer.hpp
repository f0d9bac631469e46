// The legalizer changes a picture so that Y', R', G' and B' are inside the limits at every pixel,
// as measured without EBU R 103's filters. These are its steps, in order:
//
//   1. Find the illegal pixels.                                      gamut_scanner.cpp
//   2. If there is a knee, roll off the levels near the limits.      knee.cpp
//   3. Clip luma that is outside the limits.                         legalizer.cpp
//   4. Scale chroma toward grey, which keeps its hue.                desaturate.cpp
//   5. Correct, one by one, the few pixels that are still illegal.   residual_legalizer.cpp
//   6. If asked, paint the pixels of step 1, and repeat 3 to 5.      highlight.cpp
//
// Grey formats skip steps 4 and 5. R'G'B' formats share no samples between pixels, so
// the knee's kernel does the work of steps 3 to 5 for them, with a knee of zero.
//
// The limits are in limits.cpp, and level_model.cpp defines how samples become levels. The state
// that the steps share is in legalizer_context.hpp, with kLocality, which bounds where they act.
#pragma once

#include "engine/levels/gamut_scanner.hpp"
#include "engine/levels/knee.hpp"
#include "engine/levels/residual_legalizer.hpp"

namespace itu {

class Legalizer {
 public:
  // `knee` is in percent of the range from black to white. Zero turns the knee off.
  Legalizer(const LevelModel& model, const LevelBounds& limits, double knee, ThreadPool& threads);

  // Runs step 1, which only reads. Returns true if apply() has work to do on this picture.
  bool scan(const SourcePlanes& picture);
  // Runs the other steps in place, on the scanned picture or on a copy of it.
  void apply(const TargetPlanes& picture, bool paints_illegal);

  // Describes the picture that was scanned last.
  [[nodiscard]] const LegalizerChanges& changes() const { return changes_; }

 private:
  // Each thread has one of these.
  struct Worker {
    explicit Worker(LegalizerContext& context);
    GamutScanner scanner;
    ResidualLegalizer residual;
    LineBuffer<float> scales;  // For each sample of a chroma row, from 0 (grey) to 1 (unchanged).
    std::vector<BlockMask> row_marks;
    std::vector<const Sample*> luma_rows;
    LegalizerChanges changes;
  };

  // Calls `work(worker, y)` for each row of a component, on all threads. If `work` returns changes,
  // this returns their total.
  template <class Work>
  LegalizerChanges for_each_row(int component, Work work);

  std::int64_t mark_outside(const SourcePlanes& picture, PixelMask& mask,
                            const LevelBounds& bounds);
  LegalizerChanges apply_knee(const TargetPlanes& picture);
  LegalizerChanges enforce_limits(const TargetPlanes& picture);
  LegalizerChanges clip_rgb(const KneeLimiter& clipper, int worker, int y);
  LegalizerChanges clip_luma(int y);
  void desaturate(Worker& worker, int row);
  void find_scales_for_mix(Worker& worker, int row);
  void find_scales_alone(Worker& worker, int row);
  std::span<const BlockMask> desaturated_blocks(Worker& worker, int row) const;
  void mark_residual_pixels(Worker& worker, int y);
  LegalizerChanges correct_residual_pixels();
  [[nodiscard]] LegalizerChanges count_chroma_changes(Worker& worker, int row) const;

  const LevelModel& model_;
  ThreadPool& threads_;
  LegalizerContext context_;
  std::optional<KneeLimiter> knee_;
  PixelMask work_mask_;  // It marks the pixels for step 2, and later those for step 5.
  std::deque<Worker> workers_;
  LegalizerChanges changes_;
};

}  // namespace itu
