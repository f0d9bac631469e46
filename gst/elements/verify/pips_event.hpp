// An event that gives ituverify the pips of the lip-sync signal in one channel of sound. gst-itu
// verify sends it, because the element itself sees only pictures.
#pragma once

#include "elements/wrappers/owned.hpp"
#include "engine/verify/lip_sync.hpp"

namespace itu {

inline constexpr const char* kPipsEvent = "itu-pips";

inline Owned<GstEvent> pips_event(std::span<const SyncMark> pips) {
  GBytes* bytes = g_bytes_new(pips.data(), pips.size_bytes());
  GstStructure* fields = gst_structure_new(kPipsEvent, "pips", G_TYPE_BYTES, bytes, nullptr);
  g_bytes_unref(bytes);
  return Owned<GstEvent>{gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM, fields)};
}

// Returns nothing for any other event.
inline std::optional<std::vector<SyncMark>> parse_pips_event(GstEvent* event) {
  if (!gst_event_has_name(event, kPipsEvent)) return std::nullopt;
  const GValue* value = gst_structure_get_value(gst_event_get_structure(event), "pips");
  if (!G_VALUE_HOLDS(value, G_TYPE_BYTES)) return std::nullopt;
  gsize size = 0;
  const auto* first = static_cast<const SyncMark*>(
      g_bytes_get_data(static_cast<GBytes*>(g_value_get_boxed(value)), &size));
  return std::vector(first, first + size / sizeof(SyncMark));
}

}  // namespace itu
