// The caps that a generator offers, and its choice among those that downstream leaves.
#pragma once

#include "elements/caps/video_caps.hpp"
#include "engine/standard/system.hpp"

namespace itu {

inline constexpr int kMostFramesASecond = 100'000;

// In any format and colorimetry. A null `system` stands for any size, rate and scan.
Owned<GstCaps> generator_caps(const System* system, Aspect aspect);

struct Preference {
  const System* system = nullptr;
  Aspect aspect = Aspect::wide;
  bool segmented = false;  // if there is a choice between PsF and interlace
};

// Fixed caps: a system's if one fits, the nearer to 1080i50 in 10-bit 4:2:2 the better.
Owned<GstCaps> choose_generator_caps(GstCaps* candidates, const Preference& preference);

}  // namespace itu
