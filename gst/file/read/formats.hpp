// Which of FFmpeg's demuxers may read a file, and the families among them.
#pragma once

#include <string>

#include "file/libav.hpp"
#include "file/read/input_file.hpp"

namespace itu::file {

enum class Family {
  quicktime,
  mxf,
  matroska,
  transport_stream,
  program_stream,
  avi,
  ogg,
  // Raw DV and Y4M, whose frames lie end to end.
  frames,
  // Coded video with no container.
  bare,
  still,
  other,
};

struct Format {
  const AVInputFormat* demuxer = nullptr;
  Family family = Family::other;
  // What a still is coded in.
  AVCodecID codec = AV_CODEC_ID_NONE;

  // Judged by the file's bytes, and never by its name. Throws Error for a format that is not
  // known, or that refers to other files.
  static Format of(const InputFile& file);

  // For people.
  [[nodiscard]] std::string name() const;
};

}  // namespace itu::file
