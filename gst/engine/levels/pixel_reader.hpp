// Gives each pixel of a strip its own value of each component. It interpolates chroma, and can also
// apply EBU R 103's filters. The values are exact sums, which a LevelCalculator turns into levels.
#pragma once

#include <optional>

#include "engine/levels/pixel_mask.hpp"
#include "engine/levels/sample_rows.hpp"

namespace itu {

class PixelReader {
 public:
  explicit PixelReader(const LevelModel& model) : model_{model} {}

  // Finds the rows of samples that row `y` needs. They must stay valid while read() is called.
  void select_row(SampleRows& rows, int y, Filtering filtering);
  // Reads up to a strip. Past the edge of the picture, the last pixel is repeated.
  void read(BlockSpan blocks);

  // The functions below describe the pixels that were read last.

  [[nodiscard]] BlockSpan blocks() const { return blocks_; }
  // The last block may reach past the edge of the picture. This counts only the real pixels.
  [[nodiscard]] int pixels() const {
    return std::min(blocks_.pixels(), model_.size().width - blocks_.left());
  }
  [[nodiscard]] const LevelCalculator& calculator() const {
    return filtering_ == Filtering::filtered ? model_.filtered() : model_.unfiltered();
  }
  [[nodiscard]] Lines3<const Weighted> lines() const {
    return {lines_.line(0).data(), lines_.line(1).data(), lines_.line(2).data()};
  }
  [[nodiscard]] Vector3<Weighted> at(int i) const {
    return {lines_.line(0)[i], lines_.line(1)[i], lines_.line(2)[i]};
  }
  // These return true if all the pixels are equal, or all those of one block. Blocks are counted
  // from the first one that was read.
  bool is_flat();
  [[nodiscard]] bool is_flat(int block) const {
    return are_equal(block * kBlockPixels, kBlockPixels);
  }

 private:
  // A filtered pixel takes three rows, and each of those may take two chroma rows.
  using Taps = std::array<Tap<Sample>, 6>;

  // The rows of one component that are summed, with their weights.
  struct RowTaps {
    Taps taps{};
    int count = 0;
    int total = 0;

    void add(const Sample* line, int weight);
    [[nodiscard]] std::span<const Tap<Sample>> all() const { return std::span{taps}.first(count); }
  };

  void read_component(int component);
  void correct_last_pixels(int component);
  [[nodiscard]] bool are_equal(int first, int count) const;

  const LevelModel& model_;
  LineBuffer<Weighted> lines_{kStripPixels, 3};
  LineBuffer<Sample> average_{kStripPixels + kBlockPixels};
  std::array<RowTaps, 3> rows_;
  Taps strip_taps_{};
  Filtering filtering_ = Filtering::unfiltered;
  BlockSpan blocks_;
  std::optional<bool> is_flat_;
};

}  // namespace itu
