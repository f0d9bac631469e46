// Runs the blender or the motion compensator of engine/motion/ on buffers.
#pragma once

#include "elements/conform/picture_sources.hpp"
#include "elements/conform/route.hpp"
#include "engine/motion/blender.hpp"
#include "engine/motion/compensator.hpp"

namespace itu {

class Interpolator {
 public:
  // `in` must outlive this object.
  Interpolator(const Route& route, const VideoCaps& in, const ThreadSettings& threads);

  // `pair` has the pixels of the two pictures. With `only_field`, the other rows may stay
  // unwritten. At a cut, the result is the nearer picture itself.
  Owned<GstBuffer> make(const Between& between, const std::array<GstBuffer*, 2>& pair,
                        std::optional<Parity> only_field);

 private:
  const VideoCaps& in_;
  std::optional<motion::Blender> blender_;
  std::optional<motion::Compensator> compensator_;
  // The compensator has the motion between these two.
  std::weak_ptr<Picture> earlier_;
  std::weak_ptr<Picture> later_;
  bool is_cut_ = false;
  AlignedBufferPool pool_;
};

}  // namespace itu
