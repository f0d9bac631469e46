// What the rows of a stream's buffers are.
#pragma once

#include <vector>

#include "elements/caps/video_caps.hpp"

namespace itu {

class Structures {
 public:
  Structures() = default;
  // Where the input is silent, downstream's caps are the user's word.
  Structures(const VideoCaps& in, const VideoCaps& out) {
    const GstVideoInterlaceMode mode =
        (GST_VIDEO_INFO_IS_INTERLACED(&in.info()) ? in : out).info().interlace_mode;
    if (mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
      all_ = {Structure::top_field, Structure::bottom_field};
    } else if (in.is_segmented() || out.is_segmented() ||
               mode == GST_VIDEO_INTERLACE_MODE_PROGRESSIVE) {
      all_ = {Structure::frame};
    } else if (mode == GST_VIDEO_INTERLACE_MODE_MIXED) {
      all_ = {Structure::frame, Structure::two_fields};
    } else {
      all_ = {Structure::two_fields};
    }
  }

  [[nodiscard]] std::span<const Structure> all() const { return all_; }

  [[nodiscard]] Structure of(GstBuffer* buffer) const {
    const bool is_second = all_.at(0) == Structure::top_field
                               ? GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(buffer)
                               : GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    return is_second ? all_.back() : all_.front();
  }

 private:
  std::vector<Structure> all_;
};

}  // namespace itu
