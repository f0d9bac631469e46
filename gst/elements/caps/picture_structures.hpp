// What the rows of a stream's buffers are.
#pragma once

#include <vector>

#include "elements/caps/video_caps.hpp"

namespace itu {

class PictureStructures {
 public:
  PictureStructures() = default;
  // Where the input is silent, downstream's caps are the user's word.
  PictureStructures(const VideoCaps& in, const VideoCaps& out) {
    const GstVideoInterlaceMode mode =
        (GST_VIDEO_INFO_IS_INTERLACED(&in.info()) ? in : out).info().interlace_mode;
    if (mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
      all_ = {PictureStructure::top_field, PictureStructure::bottom_field};
    } else if (in.is_segmented() || out.is_segmented() ||
               mode == GST_VIDEO_INTERLACE_MODE_PROGRESSIVE) {
      all_ = {PictureStructure::frame};
    } else if (mode == GST_VIDEO_INTERLACE_MODE_MIXED) {
      all_ = {PictureStructure::frame, PictureStructure::two_fields};
    } else {
      all_ = {PictureStructure::two_fields};
    }
  }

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
