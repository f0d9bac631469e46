// Checks the picture in a buffer against the caps, maps it and copies it.
#pragma once

#include <gst/video/video.h>

#include <array>

#include "elements/wrappers/owned.hpp"
#include "engine/image/pixel_layout.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// Our buffers start on a cache line of 64 bytes.
inline constexpr GstAllocationParams kAlignedAllocation{{}, 63, 0, 0, {}};

inline constexpr unsigned kScanFlags = GST_VIDEO_BUFFER_FLAG_INTERLACED |
                                       GST_VIDEO_BUFFER_FLAG_TFF | GST_VIDEO_BUFFER_FLAG_RFF |
                                       GST_VIDEO_BUFFER_FLAG_ONEFIELD;

// Replaces all of kScanFlags. An empty `order` marks the buffer as progressive.
void set_scan_flags(GstBuffer* buffer, std::optional<FieldOrder> order);

// The size of the picture in one buffer. With interlace-mode=alternate, that is one field.
Size picture_size(const GstVideoInfo& info);

// Throws Error unless the buffer holds the whole picture. It does not map the buffer.
void check_buffer(GstBuffer* buffer, const GstVideoInfo& info);

// Returns the crop meta if the buffer holds a larger picture, and the caps describe only the
// cropped part of it. Otherwise it returns null.
const GstVideoCropMeta* applied_crop(GstBuffer* buffer, const GstVideoInfo& info);

// True if the picture lies in the buffer as it would without a video meta.
bool has_default_layout(GstBuffer* buffer, const GstVideoInfo& info);

// The buffer has the strides and offsets of `info`.
Owned<GstBuffer> new_zeroed_buffer(const GstVideoInfo& info);

// Copies the pixels between buffers of one format and size, whatever their strides. Give `to_info`
// if the target's caps have another scan. Throws Error if a buffer cannot be mapped.
void copy_picture(GstBuffer* from, GstBuffer* to, const GstVideoInfo& info,
                  const GstVideoInfo* to_info = nullptr);

// Maps the planes of a picture for as long as the object lives, and `info` must live as long.
// Unlike GstVideoFrame, it checks that every row lies inside the buffer, and it applies the crop.
class MappedFrame {
 public:
  // Throws Error if the buffer fails check_buffer() or cannot be mapped.
  MappedFrame(GstBuffer* buffer, const GstVideoInfo& info, GstMapFlags flags);
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;
  ~MappedFrame() { unmap(); }

  [[nodiscard]] GstBuffer* buffer() const { return buffer_; }
  [[nodiscard]] const TargetPlanes& target() const { return planes_; }
  [[nodiscard]] SourcePlanes source() const { return as_source(planes_); }

  // When interlaced 4:2:0 has an odd number of chroma rows, GStreamer's layout has one more row,
  // and its own elements read that row. This fills it with the bottom field's last chroma row.
  void fill_spare_chroma_row() const;

 private:
  void unmap();

  GstBuffer* buffer_;
  const GstVideoInfo& info_;
  GstVideoMeta* meta_;
  std::array<GstMapInfo, GST_VIDEO_MAX_PLANES> maps_{};
  guint map_count_ = 0;
  TargetPlanes planes_;
};

}  // namespace itu
