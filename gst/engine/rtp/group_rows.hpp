// Turns the rows of a picture into runs of pixel groups, and back. No sample changes.
#pragma once

#include "engine/image/rows.hpp"
#include "engine/rtp/stream.hpp"

namespace itu::rtp {

// In both classes, `format` is one of the stream's formats, and `row` counts rows of groups.
class GroupPacker {
 public:
  GroupPacker(const VideoStream& stream, GstVideoFormat format);

  void start(const SourcePlanes& picture);
  // The result of these two is valid until the next call.
  std::span<const std::byte> pack(int row);
  std::span<const std::byte> black(Range range);

 private:
  bool pack_uyvp(int row);
  std::span<const std::byte> pack_codes();

  VideoStream stream_;
  FrameLayout frame_;
  bool is_identical_;
  Pack* pack_ = stream_.groups->kernels().pack;
  const ImageKernels& kernels_ = kernels_of<ImageKernels>();
  SourcePlanes picture_;
  RowReader reader_;
  // These stay zero beyond the picture's width, as the unused samples of a row's last group must.
  LineBuffer<Code> codes_;
  LineBuffer<std::byte> groups_;
};

class GroupUnpacker {
 public:
  GroupUnpacker(const VideoStream& stream, GstVideoFormat format);

  // `groups` is a whole row, and is aligned as a line is.
  void unpack(std::span<const std::byte> groups, int row, const TargetPlanes& picture);

 private:
  VideoStream stream_;
  bool is_identical_;
  Unpack* unpack_ = stream_.groups->kernels().unpack;
  const ImageKernels& kernels_ = kernels_of<ImageKernels>();
  GstVideoFormat direct_format_;  // It is unknown unless a kernel may go straight to it.
  RowWriter writer_;
  LineBuffer<Code> codes_;
  LineBuffer<Sample> samples_;  // There is a line for each component, and one for kLowerLuma.
};

}  // namespace itu::rtp
