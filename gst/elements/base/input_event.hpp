// A sticky event that tells the elements downstream which file a stream comes from.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "elements/base/element.hpp"
#include "engine/base/input_file_info.hpp"

namespace itu {

inline constexpr const char* kInputEvent = "itu-input";

inline Owned<GstEvent> input_event(const InputFileInfo& input) {
  return Owned<GstEvent>{gst_event_new_custom(
      GST_EVENT_CUSTOM_DOWNSTREAM_STICKY, to_gst_structure(kInputEvent, input.record()).release())};
}

// Returns nothing for any other event.
inline std::optional<InputFileInfo> parse_input_event(GstEvent* event) {
  if (!gst_event_has_name(event, kInputEvent)) return std::nullopt;
  const GstStructure* fields = gst_event_get_structure(event);
  const char* name = gst_structure_get_string(fields, "name");
  const char* id = gst_structure_get_string(fields, "id");
  guint64 damage = 0;
  gst_structure_get_uint64(fields, "damage", &damage);
  if (name == nullptr || id == nullptr) return std::nullopt;
  return InputFileInfo{name, id, damage};
}

}  // namespace itu
