// Loudspeaker positions, between FFmpeg's layouts and GStreamer's.
#pragma once

#include <gst/audio/audio.h>

#include <vector>

#include "file/libav.hpp"

namespace itu::file {

using ChannelPositions = std::vector<GstAudioChannelPosition>;

// False for an order such as film's L C R. Caps have positions only for the usual order, and the
// order of the channels matters more.
bool is_in_usual_order(const AVChannelLayout& layout);

// In FFmpeg's order, which differs from GStreamer's once there are height channels. Empty if the
// layout states none, one that GStreamer has no name for, or an unusual order.
ChannelPositions positions_of(const AVChannelLayout& layout);

// A layout with no positions if the caps state none, or one that FFmpeg has no name for.
AVChannelLayout layout_of(const GstAudioInfo& info);

}  // namespace itu::file
