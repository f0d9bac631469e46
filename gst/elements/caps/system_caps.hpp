// From a system to its caps, and from a stream to its system.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "elements/caps/video_caps.hpp"
#include "engine/standard/system.hpp"

namespace itu {

const char* field_order_name(FieldOrder order);

// Everything is fixed but the format. The PsF field is there, which a sink pad must not offer.
Owned<GstStructure> system_fields(const System& system, Aspect aspect);

Owned<GstCaps> system_caps(const System& system, Aspect aspect);

// How a stream is scanned, as far as is known.
struct StreamScan {
  std::optional<Scan> scan;
  std::optional<FieldOrder> order;
  friend bool operator==(const StreamScan&, const StreamScan&) = default;
};

StreamScan scan_of(const VideoCaps& caps);
// Mixed caps leave it to the flags of each buffer.
StreamScan scan_of(const VideoCaps& caps, GstBuffer* buffer);

struct SystemMatch {
  const System* system = nullptr;
  Aspect aspect = Aspect::wide;
  // Such as "framerate is 48/1, not 50/1". What the caps leave unsaid does not differ.
  std::vector<std::string> differences;
};

SystemMatch compare_with_system(const VideoCaps& caps, const StreamScan& scan, const System& system,
                                Aspect aspect);

// The system that fits, or else the nearest. `preferred` decides if the caps allow both aspects.
SystemMatch nearest_system(const VideoCaps& caps, const StreamScan& scan, Aspect preferred);

}  // namespace itu
