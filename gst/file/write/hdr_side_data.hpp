// Gives the mastering display and the light levels of caps to a muxer, and to x265.
#pragma once

#include "elements/caps/hdr_metadata.hpp"
#include "file/libav.hpp"

namespace itu::file {

void add_hdr_side_data(AVStream& stream, const HdrMetadata& metadata);

// The result starts with the colon that joins it to other parameters.
std::string x265_hdr_parameters(const HdrMetadata& metadata);

}  // namespace itu::file
