// The fields of itufilesrc's element messages.
#pragma once

#include <string>

#include "engine/base/record.hpp"
#include "file/read/damage.hpp"
#include "file/read/packet_source.hpp"

namespace itu::file {

// Such as "audio_1" for the file's second sound stream. Empty for a stream that has no pad.
std::string pad_name(const Contents& contents, const Stream& stream);

Record file_record(const Contents& contents);
Record stream_record(const Contents& contents, const Stream& stream);
Record damage_record(const Damage& damage);

}  // namespace itu::file
