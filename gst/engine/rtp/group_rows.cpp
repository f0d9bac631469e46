#include "engine/rtp/group_rows.hpp"

namespace itu::rtp {
namespace {

// A picture's row lacks the unused samples of a last group that is not full.
bool has_rows_of_groups(const VideoStream& stream, GstVideoFormat format) {
  return format == stream.groups->identical && stream.size.width % stream.groups->pixels.width == 0;
}

bool suits_uyvp_kernels(const VideoStream& stream) {
  return stream.groups->identical == GST_VIDEO_FORMAT_UYVP && stream.size.width % 2 == 0 &&
         stream.size.width >= ImageKernels::kFewestUyvpPixels;
}

}  // namespace

GroupPacker::GroupPacker(const VideoStream& stream, GstVideoFormat format)
    : stream_{stream},
      frame_{PixelLayout{format}, stream.size},
      is_identical_{has_rows_of_groups(stream, format)},
      reader_{frame_},
      codes_{stream.size.width, 4},
      groups_{stream.row_bytes()} {}

void GroupPacker::start(const SourcePlanes& picture) {
  picture_ = picture;
  reader_.start(picture);
}

std::span<const std::byte> GroupPacker::pack(int row) {
  if (is_identical_) return {picture_.row(0, row), groups_.line().size()};
  if (suits_uyvp_kernels(stream_) && pack_uyvp(row)) return groups_.line();
  const GroupFormat& groups = *stream_.groups;
  const ShiftMap to_codes{16 - groups.depth, video_data_limits(Range::full, groups.depth)};
  for (int slot = 0; slot < 4 && groups.components[slot] != kFiller; ++slot) {
    const int c = groups.components[slot];
    const std::span<const Sample> samples =
        c == kLowerLuma ? reader_.row(0, std::min(2 * row + 1, stream_.size.height - 1))
                        : reader_.row(c, c == 0 ? row * groups.pixels.height : row);
    kernels_.shift.run(codes_.line(slot).first(samples.size()), samples.data(), to_codes);
  }
  return pack_codes();
}

// Returns false if no kernel reads this row directly.
bool GroupPacker::pack_uyvp(int row) {
  if (frame_.layout.info().format == GST_VIDEO_FORMAT_v210) {
    kernels_.uyvp_from_v210.run(groups_.line(), picture_.row(0, row));
    return true;
  }
  Lines3<const Code> planes{};
  for (int c = 0; c < 3; ++c) {
    if (!reader_.plane_of(c) ||
        reinterpret_cast<std::uintptr_t>(picture_.row(c, row)) % alignof(Code) != 0)
      return false;
    planes[c] = reinterpret_cast<const Code*>(picture_.row(c, row));
  }
  kernels_.uyvp_from_codes.run(groups_.line(), planes);
  return true;
}

std::span<const std::byte> GroupPacker::black(Range range) {
  const GroupFormat& groups = *stream_.groups;
  for (int slot = 0; slot < 4; ++slot) {
    const int c = groups.components[slot];
    const bool is_chroma = frame_.layout.model() == ColourModel::ycbcr && (c == 1 || c == 2);
    const int top = 1 << groups.depth;
    const int code = c == kAlpha            ? top - 1
                     : is_chroma            ? top / 2
                     : range == Range::full ? 0
                                            : top / 16;
    std::ranges::fill(codes_.line(slot), static_cast<Code>(code));
  }
  return pack_codes();
}

std::span<const std::byte> GroupPacker::pack_codes() {
  CodeSlots slots{};
  for (int slot = 0; slot < 4; ++slot) slots[slot] = codes_.line(slot).data();
  pack_(groups_.line(), slots, {stream_.groups->depth});
  return groups_.line();
}

GroupUnpacker::GroupUnpacker(const VideoStream& stream, GstVideoFormat format)
    : stream_{stream},
      is_identical_{has_rows_of_groups(stream, format)},
      direct_format_{suits_uyvp_kernels(stream) ? format : GST_VIDEO_FORMAT_UNKNOWN},
      writer_{{PixelLayout{format}, stream.size}},
      codes_{2 * stream.size.width, 3},
      samples_{stream.size.width, kLowerLuma + 1} {}

// A frame takes its whole period to arrive, and would not stay in the cache for that long.
void GroupUnpacker::unpack(std::span<const std::byte> groups, int row,
                           const TargetPlanes& picture) {
  if (is_identical_)
    return kernels_.copy_past_cache.run({picture.row(0, row), groups.size()}, groups.data());
  const auto copy_out = [&](int plane, int bytes) {
    kernels_.copy_past_cache.run({picture.row(plane, row), static_cast<std::size_t>(bytes)},
                                 std::as_bytes(codes_.line(plane)).data());
  };
  const int width = stream_.size.width;
  if (direct_format_ == GST_VIDEO_FORMAT_v210) {
    kernels_.uyvp_to_v210.run(groups, std::as_writable_bytes(codes_.line()).data());
    const PixelGroup group = group_of(Packing::v210);
    return copy_out(0, ceil_div(width, group.pixels) * group.bytes);
  }
  if (direct_format_ == GST_VIDEO_FORMAT_I422_10LE) {
    kernels_.uyvp_to_codes.run(
        groups, {codes_.line(0).data(), codes_.line(1).data(), codes_.line(2).data()});
    for (int plane = 0; plane < 3; ++plane) copy_out(plane, plane == 0 ? 2 * width : width);
    return;
  }
  const GroupFormat& format = *stream_.groups;
  SampleSlots slots{};
  for (int slot = 0; slot < 4 && format.components[slot] != kFiller; ++slot)
    slots[slot] = samples_.line(format.components[slot]).data();
  unpack_(groups, slots, {format.depth});
  const int top = row * format.pixels.height;
  writer_.write(
      {top, std::min(top + format.pixels.height, stream_.size.height)}, picture,
      [&](int c, int y) { return samples_.line(c == 0 && y > top ? kLowerLuma : c).data(); });
}

}  // namespace itu::rtp
