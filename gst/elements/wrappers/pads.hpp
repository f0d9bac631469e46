// Helpers for the events and queries that the pads of all our base classes handle in the same way.
#pragma once

#include <functional>

#include "elements/wrappers/owned.hpp"

namespace itu {

// Returns the caps of a caps event, which still owns them, or null for any other event.
inline GstCaps* caps_of(GstEvent* event) {
  GstCaps* caps = nullptr;
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) gst_event_parse_caps(event, &caps);
  return caps;
}

// This replaces GST_EVENT_IS_SERIALIZED, which mixes two enums in a way that C++20 deprecates.
inline bool is_serialized(GstEvent* event) {
  return (gst_event_type_get_flags(event->type) & GST_EVENT_TYPE_SERIALIZED) != 0;
}

// An element downstream fails to negotiate if a flush starts while it takes new caps. The caps are
// sent again after the flush, so that is no error, and upstream must not stop for it.
inline GstFlowReturn unless_flushing(GstPad* sink, GstFlowReturn flow) {
  return flow == GST_FLOW_NOT_NEGOTIATED && GST_PAD_IS_FLUSHING(sink) ? GST_FLOW_FLUSHING : flow;
}

// Answers an accept-caps query from the pad's template alone.
inline bool accept_by_template(GstPad* pad, GstQuery* query) {
  GstCaps* caps = nullptr;
  gst_query_parse_accept_caps(query, &caps);
  const Owned<GstCaps> possible{gst_pad_get_pad_template_caps(pad)};
  gst_query_set_accept_caps_result(query, gst_caps_can_intersect(caps, possible.get()));
  return true;
}

// Adds an element's own delay to a latency query that upstream has answered.
inline void add_latency(GstQuery* query, GstClockTime latency) {
  gboolean is_live = FALSE;
  GstClockTime least = 0;
  GstClockTime most = 0;
  gst_query_parse_latency(query, &is_live, &least, &most);
  gst_query_set_latency(query, is_live, least + latency,
                        GST_CLOCK_TIME_IS_VALID(most) ? most + latency : most);
}

// Returns the outermost bin that holds the element, or else the element itself.
inline Owned<GstElement> outermost_bin(GstElement* element) {
  Owned<GstElement> top{GST_ELEMENT(gst_object_ref(element))};
  while (GstObject* parent = gst_element_get_parent(top.get())) top.reset(GST_ELEMENT(parent));
  return top;
}

// Calls `explain` with any caps that the pad is about to reject, so that the element can post the
// reason. GStreamer drops such caps before the element sees them, and says only "not negotiated",
// but a probe runs earlier. `explain` must not throw.
inline void on_rejected_caps(GstPad* sink, std::function<void(GstCaps*)> explain) {
  using Explain = decltype(explain);
  const auto probe = [](GstPad* pad, GstPadProbeInfo* info, gpointer data) {
    GstCaps* caps = caps_of(GST_PAD_PROBE_INFO_EVENT(info));
    if (caps != nullptr && !gst_pad_query_accept_caps(pad, caps))
      (*static_cast<Explain*>(data))(caps);
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, probe,
                    new Explain{std::move(explain)},
                    [](gpointer data) { delete static_cast<Explain*>(data); });
}

}  // namespace itu
