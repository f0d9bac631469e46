// The measure for one kind of picture: which samples make each pixel, and the levels that they
// give.
#pragma once

#include <functional>
#include <vector>

#include "engine/convert/kernels/affine_map.hpp"
#include "engine/image/encoding.hpp"
#include "engine/levels/kernels/kernels.hpp"

namespace itu {

// Shares the rows of a picture among threads. Bands start at multiples of eight.
struct RowExecutor {
  using Work = std::function<void(int worker, RowSpan band)>;
  int workers = 1;
  std::function<void(const Work&)> share;

  template <class Task>
  void run(const Task& task) const {
    share(std::cref(task));
  }
};

// The one or two chroma samples that a pixel takes along one axis.
struct Footprint {
  struct Share {
    int index = 0;
    int weight = 0;
  };
  std::array<Share, 2> shares{};
  int count = 0;

  void add(int index, int weight);
  [[nodiscard]] std::span<const Share> all() const { return std::span{shares}.first(count); }
  [[nodiscard]] int nearest() const {
    return shares[shares[1].weight > shares[0].weight ? 1 : 0].index;
  }
  [[nodiscard]] int total() const { return shares[0].weight + shares[1].weight; }
};

// Levels from weighted samples: estimated by the kernels, or exact.
class Scale {
 public:
  // The samples' weights total `weights`.
  Scale(const Encoding& encoding, Size size, const Vector3<int>& weights);

  [[nodiscard]] const LevelMap& map() const { return map_; }
  [[nodiscard]] Level level(int channel, const Vector3<Weighted>& values) const;
  [[nodiscard]] bool holds(const LevelBounds& bounds, const Vector3<Weighted>& values) const;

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
  // One for grey, and otherwise three.
  [[nodiscard]] int components() const { return components_; }
  // Of the levels: the stream's, and at least eight.
  [[nodiscard]] int depth() const { return depth_of(encoding_); }
  static int depth_of(const Encoding& encoding) { return std::max(encoding.layout.depth(0), 8); }
  // From one code of a component to the next, as samples.
  [[nodiscard]] int step(int component) const { return steps_[component]; }
  // From a row to the next of its field.
  [[nodiscard]] int row_pitch() const { return row_pitch_; }

  [[nodiscard]] const ChromaUpsampling& spread(int component) const {
    return spreads_[component > 0 ? 1 : 0];
  }
  [[nodiscard]] const Footprint& rows_of(int y) const { return rows_[y]; }
  [[nodiscard]] const Footprint& columns_of(int x) const { return columns_[x]; }
  // The pixels that take a chroma sample.
  [[nodiscard]] std::span<const int> rows_using(int row) const { return row_users_[row]; }
  [[nodiscard]] std::span<const int> columns_using(int column) const {
    return column_users_[column];
  }
  // What the weights of a pixel's chroma samples total.
  [[nodiscard]] int chroma_weight() const { return chroma_weight_; }

  [[nodiscard]] const Scale& unfiltered() const { return unfiltered_; }
  [[nodiscard]] const Scale& filtered() const { return filtered_; }

 private:
  Encoding encoding_;
  Size size_;
  const LevelKernels& kernels_ = kernels_of<LevelKernels>();
  int components_;
  int row_pitch_;
  std::array<Size, kComponentCount> sizes_;
  std::array<int, kComponentCount> steps_{};
  std::array<ChromaUpsampling, 2> spreads_;
  std::vector<Footprint> rows_;
  std::vector<Footprint> columns_;
  std::vector<std::vector<int>> row_users_;
  std::vector<std::vector<int>> column_users_;
  int chroma_weight_;
  Scale unfiltered_;
  Scale filtered_;
};

}  // namespace itu
