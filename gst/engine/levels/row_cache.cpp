// Most pictures have few illegal pixels, so the cache unpacks and packs as few rows as it can.
#include "engine/levels/row_cache.hpp"

#include "engine/base/error.hpp"

namespace itu {

RowCache::RowCache(const LevelModel& model, ThreadPool& threads)
    : model_{model}, threads_{threads}, loaded_(ceil_div(model.size().height, kGroupRows)) {
  const PixelLayout& layout = model.encoding().layout;
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&layout.info())) {
    throw Error{
        "Pixels of {} cannot be changed, since it has a palette. Put ituconvert before this "
        "element.",
        layout.info().name};
  }
  for (int c = 0; c < kComponentCount; ++c) {
    const int rows = layout.has(c) ? model.size_of(c).height : 0;
    planes_.emplace_back(model.size_of(c).width, rows);
    changed_.at(c).resize(rows);
  }
  for (int i = 0; i < threads.count(); ++i) workers_.emplace_back(model);
}

void RowCache::start(const SourcePlanes& picture) {
  for (Worker& worker : workers_) worker.rows.start(picture);
  std::ranges::fill(loaded_, 0);
  for (auto& flags : changed_) std::ranges::fill(flags, 0);
}

void RowCache::load_group(Worker& worker, int group) {
  if (loaded_[group] != 0) return;
  loaded_[group] = 1;
  const PixelLayout& layout = model_.encoding().layout;
  for (int y = group * kGroupRows; y < std::min((group + 1) * kGroupRows, model_.size().height);
       ++y) {
    for (int c = 0; c < kComponentCount; ++c) {
      const int factor = layout.subsampling(c).vertical;
      if (!layout.has(c) || y % factor != 0) continue;
      const std::span<Sample> to = line(c, y / factor);
      std::copy_n(worker.rows.row(c, y / factor), to.size(), to.data());
      repeat_edges(to);
    }
  }
}

void RowCache::load_near(const PixelMask& marks, int margin) {
  const int height = model_.size().height;
  threads_.run([&](int worker, RowSpan band) {
    for (int first = band.first; first < band.end; first += kGroupRows) {
      bool wanted = false;
      for (int y = std::max(first - margin, 0); y < std::min(first + kGroupRows + margin, height);
           ++y) {
        wanted = wanted || marks.any(y);
      }
      if (wanted) load_group(workers_[worker], first / kGroupRows);
    }
  });
}

void RowCache::load_around(int y, int margin) {
  const int last = std::min(y + margin, model_.size().height - 1) / kGroupRows;
  for (int group = std::max(y - margin, 0) / kGroupRows; group <= last; ++group) {
    load_group(workers_[0], group);
  }
}

void RowCache::mark_changed(int component, int y) {
  changed_[component][y] = 1;
  repeat_edges(line(component, y));
}

// GStreamer packs the formats that have no layout of ours. It writes all planes at once, so every
// row that shares a chroma row with a changed row must be written.
bool RowCache::plane_has_changed(int plane, int y) const {
  const PixelLayout& layout = model_.encoding().layout;
  const bool whole = layout.planes().empty();
  const int rows = whole ? layout.chroma_subsampling().vertical : 1;
  for (int row = y / rows * rows; row < std::min(y / rows * rows + rows, model_.size().height);
       ++row) {
    for (int c = 0; c < model_.components(); ++c) {
      if ((whole || static_cast<int>(layout.info().plane[c]) == plane) &&
          changed_[c][row / layout.subsampling(c).vertical] != 0) {
        return true;
      }
    }
  }
  return false;
}

void RowCache::store_row(Worker& worker, int y, const TargetPlanes& picture) {
  for (int plane = 0; plane < worker.writer.planes(); ++plane) {
    if (!plane_has_changed(plane, y)) continue;
    worker.writer.write_plane(plane, y, picture, [this](int c, int own) { return row(c, own); });
  }
}

void RowCache::store(const TargetPlanes& picture) {
  threads_.run([&](int worker, RowSpan band) {
    for (int y = band.first; y < band.end; ++y) {
      if (loaded_[y / kGroupRows] != 0) store_row(workers_[worker], y, picture);
    }
  });
}

}  // namespace itu
