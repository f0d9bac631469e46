// Turns what libavformat knows of an open file into plain values.
#pragma once

#include <span>

#include "file/read/demux/packet_source.hpp"
#include "file/read/input/file_format.hpp"

namespace itu::file {

// `tags` holds the container's picture tags for each stream that its header lists.
FileInfo read_file_info(AVFormatContext& context, const FileFormat& format,
                        const HeaderExtras& extras, std::span<const PictureTags> tags);

}  // namespace itu::file
