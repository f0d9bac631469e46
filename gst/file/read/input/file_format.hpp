// Detects a file's format, and limits it to the FFmpeg demuxers that open no other file.
#pragma once

#include <string>

#include "file/libav.hpp"
#include "file/read/input/input_file.hpp"

namespace itu::file {

// The kinds of format that the reader treats differently.
enum class Family {
  quicktime,
  mxf,
  matroska,
  transport_stream,
  program_stream,
  avi,
  ogg,
  // Raw DV and Y4M, whose frames lie end to end.
  raw_frames,
  // Coded video with no container.
  bare_bitstream,
  still,
  other,
};

struct FileFormat {
  const AVInputFormat* demuxer = nullptr;
  Family family = Family::other;
  // The codec of a still. It is not set for other formats.
  AVCodecID codec = AV_CODEC_ID_NONE;

  // Detects the format from the file's bytes, never from its name. Throws Error for a format that
  // is unknown or not allowed.
  static FileFormat of(const InputFile& file);

  // Returns a name to show to the user.
  [[nodiscard]] std::string name() const;
};

}  // namespace itu::file
