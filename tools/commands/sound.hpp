// A file's sound, carried into a QuickTime file.
#pragma once

#include <optional>

#include "common/pipeline.hpp"

namespace tool {

// Links a decoded stream to the muxer as PCM, and describes it. Empty if it is not sound, or
// cannot be kept.
std::optional<std::string> keep_sound(GstPad* stream, GstElement* muxer);

}  // namespace tool
