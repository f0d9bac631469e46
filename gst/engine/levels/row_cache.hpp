// Some rows of a picture, unpacked to be changed and packed again.
#pragma once

#include <deque>

#include "engine/levels/pixel_mask.hpp"
#include "engine/levels/sample_rows.hpp"

namespace itu {

// Rows come and go in groups of eight, so that each thread has whole chroma rows of its own.
class RowCache final : public SampleRows {
 public:
  static constexpr int kGroupRows = 8;

  RowCache(const LevelModel& gauge, const RowExecutor& executor);

  // Forgets every row. The picture must stay mapped while rows are loaded.
  void start(const SourcePlanes& picture);
  [[nodiscard]] SampleRows& picture(int worker) { return workers_[worker].rows; }

  // Loads the rows within `reach` of a mark.
  void load_near(const Marks& marks, int reach);
  // Loads more, on the caller's thread.
  void load_around(int y, int reach);

  const Sample* row(int component, int y) override { return line(component, y).data(); }
  [[nodiscard]] std::span<Sample> line(int component, int y) const {
    return planes_[component].line(y);
  }
  // After changing a line.
  void changed(int component, int y);
  [[nodiscard]] bool has_changed(int component, int y) const { return changed_[component][y] != 0; }

  // Writes what has changed into a picture with the same content as the source.
  void store(const TargetPlanes& picture);

 private:
  struct Worker {
    explicit Worker(const LevelModel& gauge) : rows{gauge}, writer{form_of(gauge)} {}
    PictureRows rows;
    RowWriter writer;
  };

  void load_group(Worker& worker, int group);
  void store_row(Worker& worker, int y, const TargetPlanes& picture);
  [[nodiscard]] bool plane_has_changed(int plane, int y) const;

  const LevelModel& gauge_;
  RowExecutor executor_;
  std::vector<LineBuffer<Sample>> planes_;
  std::array<std::vector<std::uint8_t>, kComponentCount> changed_;
  std::vector<std::uint8_t> loaded_;  // for each group
  std::deque<Worker> workers_;
};

}  // namespace itu
