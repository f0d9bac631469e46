// Loudspeaker positions, between FFmpeg's layouts and GStreamer's.
#pragma once

#include <gst/audio/audio.h>

#include <vector>

#include "file/libav.hpp"

namespace itu::file {

using ChannelPositions = std::vector<GstAudioChannelPosition>;

// In FFmpeg's order, which differs from GStreamer's once there are height channels. Empty if the
// layout states none, or one that GStreamer has no name for.
ChannelPositions positions_of(const AVChannelLayout& layout);

// A layout with no positions if the caps state none, or one that FFmpeg has no name for.
AVChannelLayout layout_of(const GstAudioInfo& info);

}  // namespace itu::file
