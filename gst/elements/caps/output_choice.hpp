// Picks, among the caps that downstream allows, the output that loses least.
#pragma once

#include "elements/caps/video_caps.hpp"

namespace itu {

// `source` is how the input is read; `wanted` holds the out-* properties. The result is fixed, and
// fully tagged unless downstream insists on less. Throws Refusal if no candidate will do.
Owned<GstCaps> least_lossy_output(const VideoCaps& in, const Encoding& source,
                                  const ColourTags& wanted, GstCaps* candidates);

}  // namespace itu
