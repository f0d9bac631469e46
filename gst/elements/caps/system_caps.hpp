// Makes the caps of a system, and finds the system that a stream's caps describe.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "elements/caps/video_caps.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// Returns the text of the `field-order` field.
const char* field_order_name(FieldOrder order);

// Every field is fixed, except that there is no format. With two fields a frame, `segmented-frame`
// is included, so a sink pad must remove it before it offers these.
Owned<GstStructure> system_fields(const System& system, SystemVariant variant);

Owned<GstCaps> system_caps(const System& system, SystemVariant variant);

// How a stream is scanned. A member is empty if the stream does not say.
struct StreamScan {
  std::optional<Scan> scan;
  std::optional<FieldOrder> order;
  friend bool operator==(const StreamScan&, const StreamScan&) = default;
};

StreamScan scan_of(const VideoCaps& caps);
// With interlace-mode=mixed, the scan is read from the flags of the buffer.
StreamScan scan_of(const VideoCaps& caps, GstBuffer* buffer);

struct SystemMatch {
  const System* system = nullptr;
  SystemVariant variant;
  // Each is like "framerate is 48/1, not 50/1". A field that the caps omit is no difference.
  std::vector<std::string> differences;
};

SystemMatch compare_with_system(const VideoCaps& caps, const StreamScan& scan, const System& system,
                                SystemVariant variant);

// Returns the system that fits, or else the nearest one with its differences. `preferred` decides
// if the caps fit more than one variant.
SystemMatch nearest_system(const VideoCaps& caps, const StreamScan& scan,
                           SystemVariant preferred = {});

// Returns true if conforming the video to `one` loses less than conforming it to `other`.
bool suits_better(const System& one, const System& other, const VideoCaps& in);

// Returns the system's variants, with `preferred` first if it is one of them.
std::vector<SystemVariant> variants_of(const System& system, SystemVariant preferred = {});

// Such as "2160p50" or "2160p50 HLG".
std::string name_of(const System& system, DynamicRange range);
// Throws Error unless the system has that dynamic range.
void require_dynamic_range(const System& system, DynamicRange range);

}  // namespace itu
