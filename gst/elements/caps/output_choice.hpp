// Chooses, among the caps that downstream allows, the output that loses the least of the input.
#pragma once

#include "elements/caps/video_caps.hpp"

namespace itu {

// When to output limited range although full range would lose less. The format is chosen first.
// Full range stays if `wanted` asks for it, or if downstream takes that format in no other range.
enum class LimitedRangeRule {
  never,
  // This means v210 and UYVP, which every reader takes as limited range, whatever their tag says.
  in_studio_formats,
  always,
};

struct OutputChoice {
  // The caps are fixed. They have complete colour tags, unless downstream requires incomplete ones.
  Owned<GstCaps> caps;
  // This is true if the LimitedRangeRule changed the output from full range.
  bool was_made_limited = false;
};

// `source` is the input's resolved encoding, and `wanted` holds the out-* properties. Throws Error
// if no candidate can be made.
OutputChoice least_lossy_output(const VideoCaps& in, const Encoding& source,
                                const ColourTags& wanted, LimitedRangeRule rule,
                                GstCaps* candidates);

}  // namespace itu
