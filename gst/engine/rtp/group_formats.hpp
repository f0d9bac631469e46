// The pixel groups ("pgroups") of RFC 4175 and SMPTE ST 2110-20. A group is the fewest pixels whose
// samples fill whole bytes. A row of video on the network is a run of groups.
#pragma once

#include <string_view>

#include "engine/image/kernels/kernels.hpp"
#include "engine/image/pixel_layout.hpp"

namespace itu::rtp {

// A group of 4:2:0 covers two rows. This slot has the luma of the lower one.
inline constexpr int kLowerLuma = kComponentCount;

struct GroupKernels {
  Unpack* unpack = nullptr;
  Pack* pack = nullptr;
};

struct GroupFormat {
  std::string_view sampling;  // This is the value in SDP.
  int depth = 8;
  int bytes = 0;
  Size pixels;
  std::array<int, 4> components{};  // This gives the component in each slot of the kernels.
  GroupKernels (*kernels)() = nullptr;
  // These are GStreamer's formats with the same samples. The first is the default.
  std::array<GstVideoFormat, 6> formats{};
  // This format's rows are already runs of these groups.
  GstVideoFormat identical = GST_VIDEO_FORMAT_UNKNOWN;
  bool is_sent = true;  // The others are only received, from senders of plain RFC 4175.
};

std::span<const GroupFormat> group_formats();

// These return null if there is no such format.
const GroupFormat* group_format_for(std::string_view sampling, int depth);
const GroupFormat* group_format_for(GstVideoFormat format);

}  // namespace itu::rtp
