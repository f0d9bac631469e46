// Builds the fields of itufilesrc's element messages, which docs/files.md lists.
#pragma once

#include <string>

#include "engine/base/record.hpp"
#include "file/read/damage.hpp"
#include "file/read/demux/packet_source.hpp"

namespace itu::file {

// Returns a name such as "audio_1" for the second sound stream, or "" for a stream with no pad.
std::string pad_name(const FileInfo& info, const Stream& stream);

Record file_record(const FileInfo& info);
Record stream_record(const FileInfo& info, const Stream& stream);
Record damage_record(const Damage& damage);

}  // namespace itu::file
