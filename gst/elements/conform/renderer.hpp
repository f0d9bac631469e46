// Makes the pixels of an output frame of ituconform from the pictures that the scheduler names.
// Cropping, scaling, interlacing, colour and borders are one pass, over only the rows that reach
// the output.
#pragma once

#include "elements/cadence/buffer_deinterlacer.hpp"
#include "elements/conform/interpolator.hpp"
#include "elements/conform/picture_sources.hpp"
#include "engine/scale/parallel_scaler.hpp"

namespace itu {

class FrameRenderer {
 public:
  // The first three arguments must outlive this object.
  FrameRenderer(const Route& route, const VideoCaps& in, const VideoCaps& out,
                const ThreadSettings& threads);

  // `first` and `second` make the two fields, in order of time, and may be the same picture. The
  // result has the metas of `owner`.
  Owned<GstBuffer> render(const std::shared_ptr<Picture>& first,
                          const std::shared_ptr<Picture>& second, const Picture& owner);
  // Lets go of the last frame and its pictures.
  void flush() { last_ = {}; }

 private:
  struct Rendered {
    std::shared_ptr<Picture> first;
    std::shared_ptr<Picture> second;
    Owned<GstBuffer>
        frame;  // It is kept only if a repeat is likely, because it cannot be changed in place.
  };

  GstBuffer* pixels_for(Picture& picture, std::optional<Parity> only_field);
  Owned<GstBuffer> convert(GstBuffer* first, GstBuffer* second, PictureStructure structure,
                           const Picture& owner);

  const Route& route_;
  const VideoCaps& in_;
  const VideoCaps& out_;
  ThreadSettings threads_;
  ParallelScaler scaler_;
  bool keeps_pixels_;
  std::optional<BufferDeinterlacer> deinterlacer_;
  std::optional<Interpolator> interpolator_;
  std::array<Owned<GstBuffer>, 2> interpolated_;  // These are the fields of the frame in hand.
  AlignedBufferPool deinterlaced_pool_;
  AlignedBufferPool output_pool_;
  Rendered last_;
};

}  // namespace itu
