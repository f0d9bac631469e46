#include "file/read/video/picture_buffer.hpp"

#include <algorithm>
#include <cstring>

#include "elements/buffers/frame.hpp"
#include "engine/image/pixel_layout.hpp"
#include "file/read/video/widen.hpp"

namespace itu::file {
namespace {

GstVideoInfo default_layout(GstVideoFormat format, Size size) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, format, size.width, size.height);
  return info;
}

// Returns pointers to the visible part of the picture, in the decoder's own memory.
SourcePlanes shown_planes(const AVFrame& frame, const PictureFormat& format) {
  const GstVideoFormatInfo& info = *gst_video_format_get_info(format.format);
  SourcePlanes planes;
  for (guint c = 0; c < info.n_components; ++c) {
    const guint plane = info.plane[c];
    planes.stride.at(plane) = frame.linesize[plane];
    planes.data.at(plane) =
        reinterpret_cast<const std::byte*>(frame.data[plane]) +
        std::ptrdiff_t{format.shown.y >> info.h_sub[c]} * frame.linesize[plane] +
        (format.shown.x >> info.w_sub[c]) * info.pixel_stride[c];
  }
  return planes;
}

// Addresses one component's samples. The steps are in bytes, and may be negative.
struct SampleGrid {
  const std::byte* first;
  std::ptrdiff_t across;
  std::ptrdiff_t down;
};

// The copy works in tiles, so that a transposed picture is still read from the CPU cache.
template <class Sample>
void copy_samples(const SampleGrid& from, std::byte* to, int pixel_bytes, int row_bytes,
                  Size size) {
  constexpr int kTile = 64;
  for (int top = 0; top < size.height; top += kTile) {
    for (int left = 0; left < size.width; left += kTile) {
      const int width = std::min(kTile, size.width - left);
      for (int y = top; y < std::min(top + kTile, size.height); ++y) {
        const std::byte* source = from.first + y * from.down + left * from.across;
        std::byte* target = to + std::ptrdiff_t{y} * row_bytes + left * pixel_bytes;
        const std::ptrdiff_t across = from.across;
        for (int x = 0; x < width; ++x)
          std::memcpy(target + x * pixel_bytes, source + x * across, sizeof(Sample));
      }
    }
  }
}

void copy_rotated(const SourcePlanes& from, const Orientation& orientation, const TargetPlanes& to,
                  const GstVideoInfo& info) {
  for (int c = 0; c < static_cast<int>(GST_VIDEO_INFO_N_COMPONENTS(&info)); ++c) {
    const auto plane = static_cast<int>(GST_VIDEO_INFO_COMP_PLANE(&info, c));
    const int pixel_bytes = GST_VIDEO_INFO_COMP_PSTRIDE(&info, c);
    const int offset = offset_in_row(*info.finfo, c);
    const Size size{GST_VIDEO_INFO_COMP_WIDTH(&info, c), GST_VIDEO_INFO_COMP_HEIGHT(&info, c)};
    SampleGrid grid{from.row(plane, 0) + offset, pixel_bytes, from.stride.at(plane)};
    if (orientation.transposes) std::swap(grid.across, grid.down);
    if (orientation.flips_horizontally)
      grid = {grid.first + (size.width - 1) * grid.across, -grid.across, grid.down};
    if (orientation.flips_vertically)
      grid = {grid.first + (size.height - 1) * grid.down, grid.across, -grid.down};
    const auto copy = GST_VIDEO_INFO_COMP_DEPTH(&info, c) > 8 ? copy_samples<std::uint16_t>
                                                              : copy_samples<std::uint8_t>;
    copy(grid, to.row(plane, 0) + offset, pixel_bytes, to.stride.at(plane), size);
  }
}

void copy_rows(const SourcePlanes& from, const TargetPlanes& to, const GstVideoInfo& info) {
  for (int plane = 0; plane < static_cast<int>(GST_VIDEO_INFO_N_PLANES(&info)); ++plane) {
    const Size bytes = PixelLayout{info.finfo->format}.plane_bytes(plane, picture_size(info));
    for (int y = 0; y < bytes.height; ++y)
      std::memcpy(to.row(plane, y), from.row(plane, y), bytes.width);
  }
}

Owned<GstBuffer> copy_to_buffer(const SourcePlanes& from, const PictureFormat& format) {
  const GstVideoInfo info = default_layout(format.format, format.size());
  Owned<GstBuffer> buffer = new_zeroed_buffer(info);
  const MappedFrame target{buffer.get(), info, GST_MAP_WRITE};
  if (format.orientation().changes_picture()) {
    copy_rotated(from, format.orientation(), target.target(), info);
  } else {
    copy_rows(from, target.target(), info);
  }
  return buffer;
}

// Wraps the decoder's memory without a copy, or returns null if it cannot. Each plane is one
// GstMemory of just its rows, so at the default strides the buffer is right even without its meta.
Owned<GstBuffer> wrap_in_buffer(const AVFrame& frame, const SourcePlanes& planes,
                                const GstVideoInfo& info, bool takes_video_meta) {
  const guint count = GST_VIDEO_INFO_N_PLANES(&info);
  Owned<GstBuffer> buffer{gst_buffer_new()};
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array strides = planes.stride;
  for (guint plane = 0; plane < count; ++plane) {
    AVBufferRef* owner = av_frame_get_plane_buffer(const_cast<AVFrame*>(&frame), plane);
    const Size bytes = PixelLayout{info.finfo->format}.plane_bytes(plane, picture_size(info));
    if (owner == nullptr || strides.at(plane) < bytes.width) return nullptr;
    const auto* start = reinterpret_cast<const std::uint8_t*>(planes.data.at(plane));
    const gsize size = std::min<gsize>(gsize{1} * strides.at(plane) * bytes.height,
                                       owner->data + owner->size - start);
    offsets.at(plane) = gst_buffer_get_size(buffer.get());
    // It is read-only because the decoder predicts later pictures from it.
    gst_buffer_append_memory(
        buffer.get(),
        gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, const_cast<guint8*>(start), size, 0, size,
                               av_buffer_ref(owner), [](gpointer data) {
                                 auto* reference = static_cast<AVBufferRef*>(data);
                                 av_buffer_unref(&reference);
                               }));
  }
  const bool has_default_layout = std::equal(info.stride, info.stride + count, strides.begin()) &&
                                  std::equal(info.offset, info.offset + count, offsets.begin()) &&
                                  gst_buffer_get_size(buffer.get()) == info.size;
  if (!has_default_layout && !takes_video_meta) return nullptr;
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, count, offsets.data(), strides.data());
  return buffer;
}

}  // namespace

PictureBuffer make_picture_buffer(const AVFrame& frame, const PictureFormat& format,
                                  bool takes_video_meta) {
  const GstVideoInfo upright = default_layout(format.format, format.shown.size);
  const bool rotates = format.orientation().changes_picture();
  PictureBuffer picture;
  if (format.is_widened) {
    picture.buffer = new_zeroed_buffer(upright);
    picture.was_transparent =
        widen(frame, format, MappedFrame{picture.buffer.get(), upright, GST_MAP_WRITE}.target());
    if (rotates) {
      const Owned<GstBuffer> wide = std::move(picture.buffer);
      picture.buffer =
          copy_to_buffer(MappedFrame{wide.get(), upright, GST_MAP_READ}.source(), format);
    }
    return picture;
  }
  const SourcePlanes planes = shown_planes(frame, format);
  if (!rotates) picture.buffer = wrap_in_buffer(frame, planes, upright, takes_video_meta);
  if (!picture.buffer) picture.buffer = copy_to_buffer(planes, format);
  return picture;
}

}  // namespace itu::file
