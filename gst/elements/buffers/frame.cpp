#include "elements/buffers/frame.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "engine/base/error.hpp"

namespace itu {
namespace {

std::string describe(const GstVideoInfo& info) {
  const Size size = picture_size(info);
  return formatted("{}x{} {}", size.width, size.height, GST_VIDEO_INFO_NAME(&info));
}

[[noreturn]] void throw_too_short(GstBuffer* buffer, const GstVideoInfo& info,
                                  std::int64_t needed) {
  throw Error{
      "A buffer has {} bytes, but a picture of {} needs {}. Correct the caps, or put rawvideoparse "
      "after a source of raw bytes.",
      gst_buffer_get_size(buffer), describe(info), needed};
}

// The size from the buffer's origin to the far corner of the picture. The crop's offset is capped,
// so that a wrong meta cannot overflow the arithmetic.
Size uncropped_size(GstBuffer* buffer, const GstVideoInfo& info) {
  Size size = picture_size(info);
  if (const GstVideoCropMeta* crop = applied_crop(buffer, info)) {
    size.width += static_cast<int>(std::min<guint>(crop->x, G_MAXINT / 16));
    size.height += static_cast<int>(std::min<guint>(crop->y, G_MAXINT / 16));
  }
  return size;
}

std::int64_t offset_of(const GstVideoMeta& meta, int plane) {
  return static_cast<std::int64_t>(std::min<gsize>(meta.offset[plane], G_MAXINT64 / 2));
}

// A stride may be negative, for a picture that is stored from the bottom row up.
void check_plane(GstBuffer* buffer, const GstVideoInfo& info, const GstVideoMeta& meta, int plane) {
  const Size bytes =
      PixelLayout{info.finfo->format}.plane_bytes(plane, uncropped_size(buffer, info));
  const std::int64_t stride = meta.stride[plane];
  const std::int64_t offset = offset_of(meta, plane);
  const std::int64_t last_row = offset + stride * (bytes.height - 1);
  if ((bytes.height > 1 && std::abs(stride) < bytes.width) || last_row < 0) {
    throw Error{
        "A buffer's video meta gives plane {} a stride of {} from offset {}, but a row of {} has "
        "{} bytes. Correct the meta or the caps.",
        plane,
        stride,
        offset,
        describe(info),
        bytes.width};
  }
  const std::int64_t start = std::min(offset, last_row);
  const std::int64_t end = std::max(offset, last_row) + bytes.width;
  if (end > static_cast<std::int64_t>(gst_buffer_get_size(buffer)))
    throw_too_short(buffer, info, end);
  guint first = 0;
  guint count = 0;
  gsize skip = 0;
  gst_buffer_find_memory(buffer, start, end - start, &first, &count, &skip);
  if (count != 1) {
    throw Error{
        "Plane {} of a buffer is spread over {} memories. With a video meta, each plane must lie "
        "in one.",
        plane, count};
  }
}

// In a tiled format, the stride holds the number of tiles across and the number down.
void check_tiles(GstBuffer* buffer, const GstVideoInfo& info, const GstVideoMeta& meta, int plane) {
  const std::int64_t across = GST_VIDEO_TILE_X_TILES(meta.stride[plane]);
  const std::int64_t down = GST_VIDEO_TILE_Y_TILES(meta.stride[plane]);
  if (across < GST_VIDEO_TILE_X_TILES(info.stride[plane]) ||
      down < GST_VIDEO_TILE_Y_TILES(info.stride[plane])) {
    throw Error{
        "A buffer's video meta gives plane {} too few tiles for {}. Correct the meta or the caps.",
        plane, describe(info)};
  }
  const std::int64_t end =
      offset_of(meta, plane) + across * down * GST_VIDEO_FORMAT_INFO_TILE_SIZE(info.finfo, plane);
  if (end > static_cast<std::int64_t>(gst_buffer_get_size(buffer)))
    throw_too_short(buffer, info, end);
}

void move_to_crop(TargetPlanes& planes, const GstVideoInfo& info, const GstVideoCropMeta& crop) {
  if (crop.x == 0 && crop.y == 0) return;
  const PixelLayout layout{info.finfo->format};
  const Size corner{static_cast<int>(crop.x), static_cast<int>(crop.y)};
  const Subsampling chroma = layout.chroma_subsampling();
  if (layout.planes().empty() || corner.height % chroma.vertical != 0 ||
      corner.width % std::max(chroma.horizontal, group_of(layout.planes()[0].packing).pixels) !=
          0) {
    throw Error{
        "A buffer of {} is cropped at {},{}, where this format cannot start. Crop the pixels "
        "upstream instead.",
        describe(info), crop.x, crop.y};
  }
  for (int plane = 0; plane < std::ssize(layout.planes()); ++plane) {
    const Size skipped = layout.plane_bytes(plane, corner);
    planes.data.at(plane) = planes.row(plane, skipped.height) + skipped.width;
  }
}

}  // namespace

void set_scan_flags(GstBuffer* buffer, std::optional<FieldOrder> order) {
  GST_BUFFER_FLAG_UNSET(buffer, kScanFlags);
  if (order) GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (order == FieldOrder::top_first) GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

Size picture_size(const GstVideoInfo& info) {
  return {info.width, GST_VIDEO_INFO_FIELD_HEIGHT(&info)};
}

const GstVideoCropMeta* applied_crop(GstBuffer* buffer, const GstVideoInfo& info) {
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  const bool applies = crop != nullptr && gst_buffer_get_video_meta(buffer) != nullptr &&
                       static_cast<int>(crop->width) == info.width &&
                       static_cast<int>(crop->height) == info.height;
  return applies ? crop : nullptr;
}

bool has_default_layout(GstBuffer* buffer, const GstVideoInfo& info) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta == nullptr) return true;
  const guint planes = info.finfo->n_planes;
  return std::equal(info.stride, info.stride + planes, meta->stride) &&
         std::equal(info.offset, info.offset + planes, meta->offset) &&
         gst_buffer_get_size(buffer) == info.size && applied_crop(buffer, info) == nullptr;
}

void check_buffer(GstBuffer* buffer, const GstVideoInfo& info) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  const bool tiled = GST_VIDEO_FORMAT_INFO_IS_TILED(info.finfo);
  if ((meta == nullptr || tiled) && gst_buffer_get_size(buffer) < info.size) {
    throw_too_short(buffer, info, static_cast<std::int64_t>(info.size));
  }
  if (meta == nullptr) return;
  const Size needed = uncropped_size(buffer, info);
  if (meta->format != info.finfo->format || meta->n_planes < info.finfo->n_planes ||
      meta->width < static_cast<guint>(needed.width) ||
      meta->height < static_cast<guint>(needed.height)) {
    const char* format = gst_video_format_to_string(meta->format);
    throw Error{
        "A buffer's video meta describes {}x{} {}, which does not hold the caps' {}. Correct the "
        "meta or the caps.",
        meta->width, meta->height, format != nullptr ? format : "UNKNOWN", describe(info)};
  }
  for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
    (tiled ? check_tiles : check_plane)(buffer, info, *meta, static_cast<int>(plane));
  }
}

Owned<GstBuffer> new_zeroed_buffer(const GstVideoInfo& info) {
  GstAllocationParams params = kAlignedAllocation;
  Owned<GstBuffer> buffer{gst_buffer_new_allocate(nullptr, info.size, &params)};
  if (!buffer) throw Error{"There is no memory for {}. Use a smaller picture.", describe(info)};
  gst_buffer_memset(buffer.get(), 0, 0, info.size);
  return buffer;
}

void copy_picture(GstBuffer* from, GstBuffer* to, const GstVideoInfo& info,
                  const GstVideoInfo* to_info) {
  const MappedFrame from_frame{from, info, GST_MAP_READ};
  const MappedFrame to_frame{to, to_info != nullptr ? *to_info : info, GST_MAP_WRITE};
  const SourcePlanes source = from_frame.source();
  const TargetPlanes& target = to_frame.target();
  const PixelLayout layout{info.finfo->format};
  const int planes = static_cast<int>(info.finfo->n_planes);
  for (int p = 0; p < planes; ++p) {
    const std::byte* in = source.data.at(p);
    const int stride = source.stride.at(p);
    if (GST_VIDEO_FORMAT_INFO_IS_TILED(info.finfo)) {
      const gsize end = p + 1 < planes ? info.offset[p + 1] : info.size;
      std::memcpy(target.data.at(p), in, end - info.offset[p]);
      continue;
    }
    Size bytes = layout.plane_bytes(p, picture_size(info));
    if (info.finfo->format == GST_VIDEO_FORMAT_v210) {
      // Hardware reads the padding of a v210 row, so that is copied too.
      bytes.width = std::min({info.stride[p], std::abs(stride), std::abs(target.stride[p])});
    }
    if (stride == bytes.width && stride == target.stride.at(p)) {
      std::memcpy(target.data.at(p), in, std::size_t{1} * stride * bytes.height);
      continue;
    }
    for (int y = 0; y < bytes.height; ++y) {
      std::memcpy(target.row(p, y), source.row(p, y), bytes.width);
    }
  }
}

MappedFrame::MappedFrame(GstBuffer* buffer, const GstVideoInfo& info, GstMapFlags flags)
    : buffer_{buffer}, info_{info}, meta_{gst_buffer_get_video_meta(buffer)} {
  check_buffer(buffer, info);
  if (meta_ == nullptr && info.finfo->format == GST_VIDEO_FORMAT_UYVP &&
      info.stride[0] <
          PixelLayout{GST_VIDEO_FORMAT_UYVP}.plane_bytes(0, picture_size(info)).width) {
    throw Error{
        "GStreamer's rows of {} are too short for their last sample. Use an even width, or v210.",
        describe(info)};
  }
  try {
    for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
      gpointer data = nullptr;
      gint& stride = planes_.stride.at(plane);
      if (meta_ != nullptr) {
        if (gst_video_meta_map(meta_, plane, &maps_.at(plane), &data, &stride, flags)) ++map_count_;
      } else if (map_count_ > 0 || gst_buffer_map(buffer, maps_.data(), flags)) {
        map_count_ = 1;
        data = maps_[0].data + info.offset[plane];
        stride = info.stride[plane];
      }
      if (data == nullptr) {
        throw Error{"Cannot map a buffer of {}. Download it to system memory first.",
                    describe(info)};
      }
      planes_.data.at(plane) = static_cast<std::byte*>(data);
    }
    if (const GstVideoCropMeta* crop = applied_crop(buffer, info))
      move_to_crop(planes_, info, *crop);
  } catch (...) {
    unmap();
    throw;
  }
}

void MappedFrame::unmap() {
  for (guint plane = 0; plane < map_count_; ++plane) {
    if (meta_ != nullptr) {
      gst_video_meta_unmap(meta_, plane, &maps_[plane]);
    } else {
      gst_buffer_unmap(buffer_, &maps_[plane]);
    }
  }
}

void MappedFrame::fill_spare_chroma_row() const {
  const PixelLayout layout{info_.finfo->format};
  const int count = static_cast<int>(info_.finfo->n_planes);
  if (!GST_VIDEO_INFO_IS_INTERLACED(&info_) || layout.chroma_subsampling().vertical != 2 ||
      GST_VIDEO_FORMAT_INFO_IS_TILED(info_.finfo) || gst_buffer_get_size(buffer_) < info_.size) {
    return;
  }
  // Only the default layout is known to have the spare row.
  for (int plane = 0; plane < count; ++plane) {
    if (planes_.data.at(plane) != planes_.data[0] + info_.offset[plane] ||
        planes_.stride.at(plane) != info_.stride[plane] ||
        (meta_ != nullptr && meta_->offset[plane] != info_.offset[plane])) {
      return;
    }
  }
  for (int plane = 1; plane < count; ++plane) {
    const Size bytes = layout.plane_bytes(plane, picture_size(info_));
    const gsize end = plane + 1 < count ? info_.offset[plane + 1] : info_.size;
    const gsize room = (end - info_.offset[plane]) / info_.stride[plane];
    if (bytes.height % 2 == 1 && room > static_cast<gsize>(bytes.height)) {
      std::memcpy(planes_.row(plane, bytes.height),
                  planes_.row(plane, std::max(bytes.height - 2, 0)), bytes.width);
    }
  }
}

}  // namespace itu
