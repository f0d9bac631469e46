// Tells whether each buffer of a stream holds a frame, two interleaved fields or a single field.
#pragma once

#include <vector>

#include "elements/caps/video_caps.hpp"

namespace itu {

class PictureStructures {
 public:
  PictureStructures() = default;
  // If the input's caps are not interlaced, the output's caps decide, because the user set them.
  PictureStructures(const VideoCaps& in, const VideoCaps& out) {
    using enum PictureStructure;
    const GstVideoInterlaceMode mode =
        (GST_VIDEO_INFO_IS_INTERLACED(&in.info()) ? in : out).info().interlace_mode;
    if (mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
      all_ = {top_field, bottom_field};
    } else if (in.is_segmented() || out.is_segmented() ||
               mode == GST_VIDEO_INTERLACE_MODE_PROGRESSIVE) {
      all_ = {frame};
    } else if (mode == GST_VIDEO_INTERLACE_MODE_MIXED) {
      all_ = {frame, two_fields};
    } else {
      all_ = {two_fields};
    }
  }

  // Returns the one or two structures that the stream's buffers can have.
  [[nodiscard]] std::span<const PictureStructure> all() const { return all_; }

  [[nodiscard]] PictureStructure of(GstBuffer* buffer) const {
    const bool is_second = all_.at(0) == PictureStructure::top_field
                               ? GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(buffer)
                               : GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    return is_second ? all_.back() : all_.front();
  }

 private:
  std::vector<PictureStructure> all_;
};

}  // namespace itu
