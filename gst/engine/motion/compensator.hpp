// Makes a picture at any instant between two others, by following their motion. The steps are:
//
//   motion_picture.hpp    once for each picture: its luma at several sizes
//   block_search.hpp      once for each pair: a vector for each block, in both directions
//   pair_motion.hpp         whether the pair is a cut or a flash
//   still_mask.hpp          what stands still in front of the motion
//   instant_vectors.hpp   for each instant: the vector that passes through each block
//   tile_renderer.hpp       the pixels
#pragma once

#include "engine/motion/tile_renderer.hpp"

namespace itu::motion {

class Compensator {
 public:
  // A `thread_count` of zero means one thread for each core.
  Compensator(const FrameLayout& frame, Range range, bool is_deinterlaced, unsigned thread_count);

  // Moves on to another pair. With `follows_last`, `earlier` is the later picture of the last pair.
  // Returns false if nothing may be made between the two, because they are a cut or a flash.
  bool start_pair(const SourcePlanes& earlier, const SourcePlanes& later, bool follows_last);
  // `pair` has the two pictures again. `only_rows` is as in Instant.
  void render(const std::array<SourcePlanes, 2>& pair, Phase phase, std::optional<int> only_rows,
              const TargetPlanes& out);

 private:
  Size size_;
  Workers workers_;
  PictureLoader loader_;
  MotionPicture earlier_;
  MotionPicture later_;
  PairMotion motion_;
  Grid<Passage> passages_;
  std::deque<TileRenderer> renderers_;
};

}  // namespace itu::motion
