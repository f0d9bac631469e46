// Picks, among the caps that downstream allows, the output that loses least.
#pragma once

#include "elements/caps/video_caps.hpp"

namespace itu {

// Where limited range is made, although full range would lose less. The format is chosen first, and
// full range stays if `wanted` asks for it, or if downstream takes that format in no other range.
enum class LimitedRangeRule {
  never,
  // v210 and UYVP, which every reader takes as limited range, whatever their tag says.
  in_studio_formats,
  always,
};

struct OutputChoice {
  // They are fixed, and fully tagged unless downstream insists on less.
  Owned<GstCaps> caps;
  // True if the output would have been full range but for the LimitedRangeRule rule.
  bool was_made_limited = false;
};

// `source` is how the input is read; `wanted` holds the out-* properties. Throws Error if no
// candidate will do.
OutputChoice least_lossy_output(const VideoCaps& in, const Encoding& source,
                                const ColourTags& wanted, LimitedRangeRule rule,
                                GstCaps* candidates);

}  // namespace itu
