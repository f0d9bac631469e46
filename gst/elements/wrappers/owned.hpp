// Owned<T> is a std::unique_ptr that holds one reference to an object of GLib or GStreamer.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <string>

namespace itu {

struct Release {
  void operator()(gchar* string) const { g_free(string); }
  void operator()(GError* error) const { g_error_free(error); }
  void operator()(GstBuffer* buffer) const { gst_buffer_unref(buffer); }
  void operator()(GstBufferList* list) const { gst_buffer_list_unref(list); }
  void operator()(GstCaps* caps) const { gst_caps_unref(caps); }
  void operator()(GstEvent* event) const { gst_event_unref(event); }
  void operator()(GstMessage* message) const { gst_message_unref(message); }
  void operator()(GstQuery* query) const { gst_query_unref(query); }
  void operator()(GstSample* sample) const { gst_sample_unref(sample); }
  void operator()(GstStructure* structure) const { gst_structure_free(structure); }
  void operator()(GstBufferPool* pool) const { gst_object_unref(pool); }
  void operator()(GstBus* bus) const { gst_object_unref(bus); }
  void operator()(GstClock* clock) const { gst_object_unref(clock); }
  void operator()(GDateTime* time) const { g_date_time_unref(time); }
  void operator()(GstElement* element) const { gst_object_unref(element); }
  void operator()(GstPad* pad) const { gst_object_unref(pad); }
};

template <class T>
using Owned = std::unique_ptr<T, Release>;

// Returns a new reference to the same buffer. Nothing is copied.
inline Owned<GstBuffer> share(GstBuffer* buffer) {
  return Owned<GstBuffer>{gst_buffer_ref(buffer)};
}

// Replaces the buffer with a shallow copy if anyone else holds a reference to it.
inline void make_writable(Owned<GstBuffer>& buffer) {
  buffer.reset(gst_buffer_make_writable(buffer.release()));
}

// Returns null if the text cannot be parsed.
inline Owned<GstCaps> caps_from_string(const std::string& text) {
  return Owned<GstCaps>{gst_caps_from_string(text.c_str())};
}

// Copies and frees a string that GLib allocated. Null gives an empty string.
inline std::string take_string(gchar* string) {
  const Owned<gchar> owned{string};
  return owned ? owned.get() : "";
}

}  // namespace itu
