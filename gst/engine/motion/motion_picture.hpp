// A picture in the forms that motion compensation reads: its luma at several sizes to search in,
// and its components to fetch from.
#pragma once

#include <deque>

#include "engine/image/rows.hpp"
#include "engine/motion/pyramid.hpp"

namespace itu::motion {

// Subsampled Cb and Cr share a plane, in which they take turns. A row of a tile then has as many
// elements as one of luma.
struct PlaneContent {
  int component = 0;
  Subsampling subsampling;
  [[nodiscard]] bool has_both_chroma() const { return subsampling.horizontal > 1; }
};
std::vector<PlaneContent> plane_contents(const PixelLayout& layout);

struct MotionPicture {
  explicit MotionPicture(const FrameLayout& frame);

  Pyramid pyramid;
  // This is the second plane in 8 bits, with a row for each row of luma. Grey video has none.
  std::optional<Plane<Luma>> colour;
  std::vector<Plane<Level>> planes;  // These follow plane_contents().
};

class PictureLoader {
 public:
  // `workers` must outlive this object.
  PictureLoader(const FrameLayout& frame, Workers& workers);

  void load(const SourcePlanes& source, MotionPicture& picture);

 private:
  struct Tools {
    explicit Tools(const FrameLayout& frame)
        : reader{frame}, line{frame.size.width + 4}, spare{frame.size.width + 4} {}
    RowReader reader;
    LineBuffer<Sample> line;
    LineBuffer<Level> spare;
  };

  void load_row(Tools& tools, int y, MotionPicture& picture) const;

  const MotionKernels& kernels_ = kernels_of<MotionKernels>();
  const ImageKernels& image_kernels_ = kernels_of<ImageKernels>();
  FrameLayout frame_;
  std::vector<PlaneContent> contents_;
  Workers& workers_;
  std::deque<Tools> per_worker_;
};

}  // namespace itu::motion
