// The chain of elements that loses least on the way from a stream to a system.
#pragma once

#include <vector>

#include "elements/caps/timing.hpp"
#include "elements/settings/colour_settings.hpp"
#include "elements/settings/system_settings.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/framing/framing.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

struct ConformValues : SystemSettings, ColourSettings, ThreadSettings {
  ConformValues() : ThreadSettings{0} {}

  AspectMode aspect_mode = AspectMode::letterbox;
  ScanOverride in_scan = ScanOverride::automatic;
  bool allow_retime = false;
  bool twitter_filter = false;
  bool legalize = false;
};

struct Journey {
  const VideoCaps& in;
  const VideoCaps& out;
  const ConformValues& values;
  bool has_shown_fields = false;  // a mixed stream has, by its flags
  std::optional<Nanoseconds> resume;
};

struct Route {
  std::vector<Owned<GstElement>> elements;  // not yet linked
  std::vector<std::string> steps;           // in words; none if the input conforms
};

// Throws Error if a stock element is missing.
Route plan_route(const Journey& journey);

// Such as "1280x720 I420 at 50/1, progressive".
std::string describe_video(const VideoCaps& caps);

}  // namespace itu
