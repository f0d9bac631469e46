// Translates loudspeaker positions between FFmpeg's channel layouts and GStreamer's.
#pragma once

#include <gst/audio/audio.h>

#include <vector>

#include "file/libav.hpp"

namespace itu::file {

using ChannelPositions = std::vector<GstAudioChannelPosition>;

// Returns false for an order such as film's L C R. Caps can state positions only for the usual
// order, and keeping the channels in order matters more than naming them.
bool is_in_usual_order(const AVChannelLayout& layout);

// Returns the positions in FFmpeg's order, which differs from GStreamer's for height channels. It
// is empty if the layout has no positions, one that GStreamer lacks, or an unusual order.
ChannelPositions positions_of(const AVChannelLayout& layout);

// The result has the positions sorted into GStreamer's order, as caps need them.
GstAudioInfo info_for(GstAudioFormat format, int rate, int channels, ChannelPositions positions);

// The layout has no positions if the caps state none, or state one that FFmpeg lacks.
AVChannelLayout layout_of(const GstAudioInfo& info);

}  // namespace itu::file
