// Chooses the size and the pixel aspect of a scaler's output, as videoscale does.
#pragma once

#include "elements/caps/video_caps.hpp"

namespace itu {

// Fixes the width, height and pixel aspect of `fields`. It keeps the input's display aspect ratio
// if it can, and prefers to do so by keeping the size, then the height, and then the width.
void choose_size(const VideoCaps& in, GstStructure* fields);

}  // namespace itu
