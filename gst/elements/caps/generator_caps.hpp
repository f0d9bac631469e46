// The caps that a source of pictures offers, and how it chooses among those that downstream allows.
#pragma once

#include "elements/caps/video_caps.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// These caps allow any format and colorimetry. A null `system` also allows any size, rate and scan.
Owned<GstCaps> generator_caps(const System* system, Aspect aspect);

struct GeneratorPreference {
  const System* system = nullptr;  // Null leaves the choice to us.
  SystemVariant variant;
  bool segmented = false;  // True prefers PsF to interlace, where both are allowed.
};

// Returns fixed caps: a system's if any fits, and as close as possible to 1080i50 in 10-bit 4:2:2.
Owned<GstCaps> choose_generator_caps(GstCaps* candidates, const GeneratorPreference& preference);

}  // namespace itu
