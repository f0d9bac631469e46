// Makes the metas that describe places in a picture follow it when it is cropped, scaled or padded.
#pragma once

#include "elements/caps/video_caps.hpp"
#include "engine/framing/framing.hpp"

namespace itu {

// `frame` must be writable, and must hold copies of the source's metas. Regions of interest,
// overlays, AFD and bar data are rewritten. Any other meta that depends on the size is removed.
void move_metas(GstBuffer* frame, const Framing& framing, const VideoCaps& in,
                const VideoCaps& out);

}  // namespace itu
