// The picture in a buffer: checked against the caps, and mapped.
#pragma once

#include <gst/video/video.h>

#include <array>

#include "elements/wrappers/owned.hpp"
#include "engine/image/pixel_layout.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// Starts each buffer on a cache line.
inline constexpr gsize kAlignmentMask = 63;

inline constexpr unsigned kScanFlags = GST_VIDEO_BUFFER_FLAG_INTERLACED |
                                       GST_VIDEO_BUFFER_FLAG_TFF | GST_VIDEO_BUFFER_FLAG_RFF |
                                       GST_VIDEO_BUFFER_FLAG_ONEFIELD;

// No order means progressive.
void set_scan_flags(GstBuffer* buffer, std::optional<FieldOrder> order);

// The size of the picture in one buffer: a field's, if fields alternate.
Size picture_size(const GstVideoInfo& info);

// Throws Error unless the buffer holds the whole picture. Maps nothing.
void check_buffer(GstBuffer* buffer, const GstVideoInfo& info);

// Set if the buffer holds a larger picture, and the caps describe the part that its crop meta
// marks.
const GstVideoCropMeta* applied_crop(GstBuffer* buffer, const GstVideoInfo& info);

// In the default layout.
Owned<GstBuffer> new_zeroed_buffer(const GstVideoInfo& info);

// Between any two layouts. Throws Error if a buffer cannot be mapped. `to_info` is for a
// target whose caps have another scan.
void copy_picture(GstBuffer* from, GstBuffer* to, const GstVideoInfo& info,
                  const GstVideoInfo* to_info = nullptr);

class MappedFrame {
 public:
  // Throws Error if the buffer is not sound or cannot be mapped.
  MappedFrame(GstBuffer* buffer, const GstVideoInfo& info, GstMapFlags flags);
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;
  ~MappedFrame() { unmap(); }

  [[nodiscard]] GstBuffer* buffer() const { return buffer_; }
  [[nodiscard]] const TargetPlanes& target() const { return planes_; }
  [[nodiscard]] SourcePlanes source() const { return as_source(planes_); }

  // Interlaced 4:2:0 with an odd number of chroma rows has one more in GStreamer's layout, and
  // stock elements read it. This repeats the bottom field's last row there.
  void fill_spare_chroma_row() const;

 private:
  void unmap();

  GstBuffer* buffer_;
  const GstVideoInfo& info_;
  GstVideoMeta* meta_;
  std::array<GstMapInfo, GST_VIDEO_MAX_PLANES> maps_{};
  guint mapped_ = 0;
  TargetPlanes planes_;
};

}  // namespace itu
