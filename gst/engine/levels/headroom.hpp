// A lossy codec rings, so a legal picture can come back from it illegal. These classes measure by
// how much each part of a decoded picture overshoots, and keep that part of its source so much
// further inside the limits.
#pragma once

#include <deque>
#include <optional>

#include "engine/image/rows.hpp"
#include "engine/levels/legalizer.hpp"
#include "engine/levels/meter.hpp"

namespace itu {

// The headroom of each square tile of a picture, in 10-bit codes.
class HeadroomMap {
 public:
  static constexpr int kTilePixels = 2 * kBlockPixels;
  static constexpr int kMost = 252;

  explicit HeadroomMap(Size picture);

  [[nodiscard]] Size tiles() const { return tiles_; }
  // A place outside the map has none.
  [[nodiscard]] int at(int column, int row) const;
  void set(int column, int row, int codes);
  [[nodiscard]] int most() const;

  // Both maps must be for the same size of picture.
  void add(const HeadroomMap& other);
  void raise_to(const HeadroomMap& other);

 private:
  Size tiles_;
  std::vector<std::uint8_t> codes_;
};

// The model and the threads must outlive it.
class OvershootMeter {
 public:
  OvershootMeter(const LevelModel& model, const LevelBounds& limits, ThreadPool& threads);

  // Returns the percentage of the picture that is illegal by EBU R 103.
  double illegal_area(const SourcePlanes& picture);
  // For each tile, returns how much wider the limits would have to be for no more than
  // `allowed_area` percent of it to be illegal.
  HeadroomMap overshoot(const SourcePlanes& picture, double allowed_area);

 private:
  const LevelModel& model_;
  std::deque<Meter> meters_;  // Each has wider limits than the one before.
  Histogram unused_{};
};

// The model and the threads must outlive it.
class HeadroomLegalizer {
 public:
  HeadroomLegalizer(const LevelModel& model, const LevelBounds& limits, ThreadPool& threads);

  // `picture` must be legal already, and `copy` must be a copy of it, which is overwritten. The
  // headroom changes smoothly from tile to tile, so that no edge shows.
  void apply(const HeadroomMap& headroom, const TargetPlanes& picture, const TargetPlanes& copy);

 private:
  void mix_row(const HeadroomMap& headroom, int component, int y);

  const LevelModel& model_;
  LevelBounds limits_;
  ThreadPool& threads_;
  FrameLayout frame_{model_.encoding().layout, model_.size()};
  RowReader legal_{frame_};
  RowReader strict_{frame_};
  RowWriter writer_{frame_};
  LineBuffer<Sample> mixed_{frame_.size.width};
  std::optional<Legalizer> legalizer_;
  int most_ = 0;  // This is the headroom that `legalizer_` gives.
};

}  // namespace itu
