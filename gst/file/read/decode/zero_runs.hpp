// Finds data in H.264 and HEVC that was overwritten with zeros. Their decoders often miss it.
#pragma once

#include <cstdint>
#include <span>

#include "file/libav.hpp"

namespace itu::file {

// These codecs escape every run of zeros inside a NAL unit, so such a run proves damage. Returns
// false for any other codec.
bool has_zeroed_bytes(const AVCodecParameters& codec, std::span<const std::uint8_t> packet);

}  // namespace itu::file
