// The jobs of gst-itu conform. Each throws itu::Error with one line for the user.
#pragma once

#include <filesystem>

#include "common/files.hpp"
#include "common/pipeline.hpp"

namespace tool {

// Two seconds of untagged 625-line bars.
void make_sample_clip(const std::filesystem::path& file);

struct Transcoding {
  // Properties for ituconform. With none, only the colour changes, to BT.709.
  std::string conforming;
  UserSettings settings;
  bool keeps_sound = true;
};

struct Transcoded {
  Owned<GstSample> middle;  // a frame
  bool is_whole = true;     // false if the input is damaged
};

// Writes the first video stream as v210, and the sound, in a QuickTime file, and prints what it
// finds and does.
Transcoded transcode(const Input& input, const std::filesystem::path& output,
                     const Transcoding& job);

}  // namespace tool
