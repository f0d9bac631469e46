// Defines how the samples of a picture become levels: which chroma samples each pixel uses, and the
// Y', R', G' and B' that result. The meter and the legalizer share it, so they always agree.
#pragma once

#include <vector>

#include "engine/base/thread_pool.hpp"
#include "engine/convert/kernels/affine_map.hpp"
#include "engine/image/encoding.hpp"
#include "engine/levels/kernels/kernels.hpp"

namespace itu {

// EBU R 103's filter along a row.
inline constexpr std::array kRowSmoothing{1, 2, 3, 4, 3, 2, 1};
inline constexpr int kSmoothingReach = kRowSmoothing.size() / 2;

// Whether levels are taken before or after EBU R 103's filters.
enum class Filtering { unfiltered, filtered };

// The one or two chroma samples from which a pixel's chroma is interpolated, along one axis.
struct ChromaTaps {
  struct Entry {
    int index = 0;
    int weight = 0;
  };
  std::array<Entry, 2> entries{};
  int count = 0;

  void add(int index, int weight);
  [[nodiscard]] std::span<const Entry> all() const { return std::span{entries}.first(count); }
  [[nodiscard]] int nearest() const {
    return entries[entries[1].weight > entries[0].weight ? 1 : 0].index;
  }
  [[nodiscard]] int total() const { return entries[0].weight + entries[1].weight; }
};

// Converts weighted sums of samples to levels. The kernels estimate with map(); level() is exact.
class LevelCalculator {
 public:
  // For each component, `weights` is the total weight of the samples in one sum.
  LevelCalculator(const Encoding& encoding, Size size, const Vector3<int>& weights);

  [[nodiscard]] const LevelMap& map() const { return map_; }
  [[nodiscard]] Level level(int channel, const Vector3<Weighted>& values) const;
  [[nodiscard]] PerChannel<Level> levels(const Vector3<Weighted>& values) const {
    return {level(0, values), level(1, values), level(2, values), level(3, values)};
  }
  // Returns true if all four levels are inside the bounds.
  [[nodiscard]] bool contains(const LevelBounds& bounds, const Vector3<Weighted>& values) const;

 private:
  LevelMap map_;
  PerChannel<IntegerMap<Int128>> exact_;
};

class LevelModel {
 public:
  LevelModel(const Encoding& encoding, Size size, PictureStructure structure);

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] Size size_of(int component) const { return sizes_[component]; }
  [[nodiscard]] const LevelKernels& kernels() const { return kernels_; }
  // This is 1 for grey formats, and otherwise 3.
  [[nodiscard]] int components() const { return components_; }
  // The bit depth of the levels is that of the stream, but at least 8.
  [[nodiscard]] int depth() const { return depth_of(encoding_); }
  static int depth_of(const Encoding& encoding) { return std::max(encoding.layout.depth(0), 8); }
  // The difference between the Samples of two successive codes.
  [[nodiscard]] int step(int component) const { return steps_[component]; }
  // The distance to the next row of the same field: 2 if fields are interleaved, and otherwise 1.
  [[nodiscard]] int row_pitch() const { return row_pitch_; }

  [[nodiscard]] const ChromaUpsampling& upsampling(int component) const {
    return upsampling_[component > 0 ? 1 : 0];
  }
  // Returns the interpolation along a row, joined with kRowSmoothing if it is to be filtered.
  [[nodiscard]] const PixelFilter& pixel_filter(int component, Filtering filtering) const {
    return pixel_filters_[component > 0 ? 1 : 0][filtering == Filtering::filtered ? 1 : 0];
  }
  // These return the chroma rows that a row of pixels uses, and likewise for columns.
  [[nodiscard]] const ChromaTaps& rows_of(int y) const { return rows_[y]; }
  [[nodiscard]] const ChromaTaps& columns_of(int x) const { return columns_[x]; }
  // These are the reverse: the rows of pixels that use a chroma row, and likewise for columns.
  [[nodiscard]] std::span<const int> rows_using(int row) const { return rows_using_[row]; }
  [[nodiscard]] std::span<const int> columns_using(int column) const {
    return columns_using_[column];
  }
  // The total weight of the chroma samples of one pixel.
  [[nodiscard]] int chroma_weight() const { return chroma_weight_; }

  // These take the sums of samples before and after EBU R 103's filters.
  [[nodiscard]] const LevelCalculator& unfiltered() const { return unfiltered_; }
  [[nodiscard]] const LevelCalculator& filtered() const { return filtered_; }

 private:
  Encoding encoding_;
  Size size_;
  const LevelKernels& kernels_ = kernels_of<LevelKernels>();
  int components_;
  int row_pitch_;
  std::array<Size, kComponentCount> sizes_;
  std::array<int, kComponentCount> steps_{};
  std::array<ChromaUpsampling, 2> upsampling_;
  std::array<std::array<PixelFilter, 2>, 2> pixel_filters_;
  std::vector<ChromaTaps> rows_;
  std::vector<ChromaTaps> columns_;
  std::vector<std::vector<int>> rows_using_;
  std::vector<std::vector<int>> columns_using_;
  int chroma_weight_;
  LevelCalculator unfiltered_;
  LevelCalculator filtered_;
};

}  // namespace itu
