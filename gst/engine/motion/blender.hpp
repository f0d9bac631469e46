// Mixes two pictures by their distance in time. Each code is the nearest to the exact mix.
#pragma once

#include <deque>

#include "engine/image/rows.hpp"
#include "engine/motion/kernels/kernels.hpp"

namespace itu::motion {

class Blender {
 public:
  Blender(const FrameLayout& frame, unsigned thread_count);

  void blend(const SourcePlanes& earlier, const SourcePlanes& later, Phase phase,
             const TargetPlanes& out);

 private:
  struct Tools {
    explicit Tools(const FrameLayout& frame)
        : earlier{frame}, later{frame}, writer{frame}, line{frame.size.width} {}
    RowReader earlier;
    RowReader later;
    RowWriter writer;
    LineBuffer<Sample> line;
  };

  const MotionKernels& kernels_ = kernels_of<MotionKernels>();
  ThreadPool threads_;
  std::deque<Tools> per_worker_;
};

}  // namespace itu::motion
