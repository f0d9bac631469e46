// Finds the uncompressed video in the text of an SDP file.
#pragma once

#include <string>

#include "elements/wrappers/owned.hpp"

namespace itu::rtp {

// Returns the RTP caps of the first such stream, as sdpdemux would make them. Throws Error if there
// is none.
Owned<GstCaps> caps_from_sdp(const std::string& text);

}  // namespace itu::rtp
