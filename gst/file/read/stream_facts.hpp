// Turns what libavformat knows of an open file into plain values.
#pragma once

#include <span>

#include "file/read/formats.hpp"
#include "file/read/packet_source.hpp"

namespace itu::file {

// `tags` are the container's, for those streams that its header lists.
Contents describe_contents(AVFormatContext& context, const Format& format,
                           const HeaderExtras& extras, std::span<const PictureTags> tags);

}  // namespace itu::file
