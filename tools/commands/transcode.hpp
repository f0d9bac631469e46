// The jobs of gst-itu conform. Each throws itu::Refusal with one line for the user.
#pragma once

#include <filesystem>

#include "common/pipeline.hpp"

namespace tool {

// Two seconds of untagged 625-line bars.
void make_sample_clip(const std::filesystem::path& file);

// Writes the first video stream as v210, and the sound, in a QuickTime file, and prints what it
// finds and does. `conforming` is properties for ituconform; with none, only the colour changes, to
// BT.709. Returns a frame from the middle.
Owned<GstSample> transcode(const std::filesystem::path& input, const std::filesystem::path& output,
                           const std::string& conforming);

}  // namespace tool
