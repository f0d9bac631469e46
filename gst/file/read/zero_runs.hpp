// Finds zeroed bytes in H.264 and HEVC, whose decoders often take them for pictures.
#pragma once

#include <cstdint>
#include <span>

#include "file/libav.hpp"

namespace itu::file {

// Those codecs escape every run of zeros inside a NAL unit, so such a run is proof of damage. False
// for any other codec.
bool has_zeroed_bytes(const AVCodecParameters& codec, std::span<const std::uint8_t> packet);

}  // namespace itu::file
