#include <gst/itu/messages.h>

#include <initializer_list>

namespace {

// A field to read, and the caller's variable for it. A null `result` discards the value.
template <class T>
struct OutField {
  const char* field;
  T* result;
};
template <class T>
OutField(const char*, T*) -> OutField<T>;

bool read_field(const GstStructure* fields, const char* name, const gchar*& value) {
  return (value = gst_structure_get_string(fields, name)) != nullptr;
}
bool read_field(const GstStructure* fields, const char* name, gboolean& value) {
  return gst_structure_get_boolean(fields, name, &value) != FALSE;
}
bool read_field(const GstStructure* fields, const char* name, gdouble& value) {
  return gst_structure_get_double(fields, name, &value) != FALSE;
}
bool read_field(const GstStructure* fields, const char* name, guint64& value) {
  return gst_structure_get_uint64(fields, name, &value) != FALSE;
}

// Returns true if this is the element message `name`, and it has every one of the fields.
template <class... T>
gboolean parse(GstMessage* message, const char* name, OutField<T>... outputs) {
  g_return_val_if_fail(GST_IS_MESSAGE(message), FALSE);
  if (message->type != GST_MESSAGE_ELEMENT || !gst_message_has_name(message, name)) return FALSE;
  const GstStructure* fields = gst_message_get_structure(message);
  const auto fill = [fields]<class Value>(OutField<Value> output) {
    Value ignored{};
    return read_field(fields, output.field, output.result != nullptr ? *output.result : ignored);
  };
  return (fill(outputs) && ...);
}

}  // namespace

gboolean gst_itu_parse_system(GstMessage* message, const GstItuSystemInfo** system) {
  const gchar* nick = nullptr;
  for (const char* name : {"itusystem", "ituconform", "iturasterdec-system"})
    parse(message, name, OutField{"system", &nick});
  const GstItuSystemInfo* found = gst_itu_system_find(nick);
  if (found != nullptr && system != nullptr) *system = found;
  return found != nullptr;
}

gboolean gst_itu_parse_route(GstMessage* message, const gchar** route) {
  return parse(message, "ituconform", OutField{"route", route});
}

gboolean gst_itu_parse_meter(GstMessage* message, GstClockTime* running_time, gdouble* out_of_gamut,
                             gboolean* alarm) {
  return parse(message, "itumeter", OutField{"running-time", running_time},
               OutField{"out-of-gamut", out_of_gamut}, OutField{"alarm", alarm});
}

gboolean gst_itu_parse_meter_passage(GstMessage* message, const gchar** timecode_in,
                                     const gchar** timecode_out, guint64* frames,
                                     gdouble* out_of_gamut) {
  return parse(message, "itumeter-passage", OutField{"timecode-in", timecode_in},
               OutField{"timecode-out", timecode_out}, OutField{"frames", frames},
               OutField{"out-of-gamut", out_of_gamut});
}

gboolean gst_itu_parse_meter_range(GstMessage* message, const gchar** doubt) {
  return parse(message, "itumeter-range", OutField{"range-doubt", doubt});
}

gboolean gst_itu_parse_meter_summary(GstMessage* message, const gchar** verdict,
                                     guint64* failing_frames) {
  return parse(message, "itumeter-summary", OutField{"verdict", verdict},
               OutField{"failing-frames", failing_frames});
}

gboolean gst_itu_parse_legalizer(GstMessage* message, GstClockTime* running_time,
                                 guint64* illegal_pixels) {
  return parse(message, "itulegalize", OutField{"running-time", running_time},
               OutField{"illegal-pixels", illegal_pixels});
}

gboolean gst_itu_parse_verdict(GstMessage* message, gboolean* signal_found, const gchar** faults,
                               gboolean* bit_exact, gboolean* is_final) {
  return parse(message, "ituverify", OutField{"signal-found", signal_found},
               OutField{"faults", faults}, OutField{"bit-exact", bit_exact},
               OutField{"final", is_final});
}

gboolean gst_itu_parse_cadence(GstMessage* message, const gchar** event, guint64* frame) {
  return parse(message, "itupullup", OutField{"event", event}, OutField{"frame", frame});
}

gboolean gst_itu_parse_psf(GstMessage* message, const gchar** verdict, gboolean* is_progressive) {
  return parse(message, "itupsfdec", OutField{"verdict", verdict},
               OutField{"progressive", is_progressive});
}

gboolean gst_itu_parse_speed(GstMessage* message, gdouble* speed) {
  return parse(message, "ituretime", OutField{"speed", speed});
}

gboolean gst_itu_parse_raster_errors(GstMessage* message, guint64* frame, guint64* crc_errors,
                                     gboolean* is_damaged) {
  return parse(message, "iturasterdec", OutField{"frame", frame},
               OutField{"crc-errors", crc_errors}, OutField{"damaged", is_damaged});
}
