// Holds the rows of a picture that may change. They are unpacked, edited, and then packed again.
#pragma once

#include <deque>

#include "engine/levels/pixel_mask.hpp"
#include "engine/levels/sample_rows.hpp"

namespace itu {

// Rows are loaded and stored in groups of eight, so that no two threads share a chroma row.
class RowCache final : public SampleRows {
 public:
  static constexpr int kGroupRows = 8;

  RowCache(const LevelModel& model, ThreadPool& threads);

  // Forgets every row. The picture must stay mapped while rows are loaded.
  void start(const SourcePlanes& picture);
  // Lets one thread read the picture itself, without loading its rows into the cache.
  [[nodiscard]] SampleRows& source_rows(int worker) { return workers_[worker].rows; }

  // Loads the rows that are within `margin` rows of a mark, on all threads.
  void load_near(const PixelMask& marks, int margin);
  // Loads the rows that are within `margin` rows of row `y`, on the caller's thread.
  void load_around(int y, int margin);

  const Sample* row(int component, int y) override { return line(component, y).data(); }
  [[nodiscard]] std::span<Sample> line(int component, int y) const {
    return planes_[component].line(y);
  }
  // Call this after changing a line, or else store() skips it.
  void mark_changed(int component, int y);

  // Packs the changed rows into `picture`, which must be the source or a copy of it.
  void store(const TargetPlanes& picture);

 private:
  struct Worker {
    explicit Worker(const LevelModel& model) : rows{model}, writer{frame_layout_of(model)} {}
    PictureRows rows;
    RowWriter writer;
  };

  void load_group(Worker& worker, int group);
  void store_row(Worker& worker, int y, const TargetPlanes& picture);
  [[nodiscard]] bool plane_has_changed(int plane, int y) const;

  const LevelModel& model_;
  ThreadPool& threads_;
  std::vector<LineBuffer<Sample>> planes_;
  std::array<std::vector<std::uint8_t>, kComponentCount> changed_;
  std::vector<std::uint8_t> loaded_;  // There is one flag for each group of rows.
  std::deque<Worker> workers_;
};

}  // namespace itu
