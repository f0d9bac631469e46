#include <gst/itu/messages.h>

#include <initializer_list>
#include <tuple>

namespace {

template <class T>
struct Wanted {
  const char* field;
  T* place;
};
template <class T>
Wanted(const char*, T*) -> Wanted<T>;

bool fetch(const GstStructure* fields, const char* name, const gchar*& value) {
  return (value = gst_structure_get_string(fields, name)) != nullptr;
}
bool fetch(const GstStructure* fields, const char* name, gboolean& value) {
  return gst_structure_get_boolean(fields, name, &value) != FALSE;
}
bool fetch(const GstStructure* fields, const char* name, gdouble& value) {
  return gst_structure_get_double(fields, name, &value) != FALSE;
}
bool fetch(const GstStructure* fields, const char* name, guint64& value) {
  return gst_structure_get_uint64(fields, name, &value) != FALSE;
}

template <class... T>
gboolean parse(GstMessage* message, const char* name, Wanted<T>... wanted) {
  g_return_val_if_fail(GST_IS_MESSAGE(message), FALSE);
  if (message->type != GST_MESSAGE_ELEMENT || !gst_message_has_name(message, name)) return FALSE;
  const auto take = [fields = gst_message_get_structure(message)]<class Value>(Wanted<Value> one) {
    Value unwanted{};
    return fetch(fields, one.field, one.place != nullptr ? *one.place : unwanted);
  };
  return (take(wanted) && ...);
}

}  // namespace

gboolean gst_itu_parse_system(GstMessage* message, const GstItuSystemInfo** system) {
  const gchar* nick = nullptr;
  for (const char* name : {"itusystem", "ituconform", "iturasterdec-system"})
    parse(message, name, Wanted{"system", &nick});
  const GstItuSystemInfo* found = gst_itu_system_find(nick);
  if (found != nullptr && system != nullptr) *system = found;
  return found != nullptr;
}

gboolean gst_itu_parse_route(GstMessage* message, const gchar** route) {
  return parse(message, "ituconform", Wanted{"route", route});
}

gboolean gst_itu_parse_meter(GstMessage* message, GstClockTime* running_time, gdouble* out_of_gamut,
                             gboolean* alarm) {
  return parse(message, "itumeter", Wanted{"running-time", running_time},
               Wanted{"out-of-gamut", out_of_gamut}, Wanted{"alarm", alarm});
}

gboolean gst_itu_parse_meter_passage(GstMessage* message, const gchar** timecode_in,
                                     const gchar** timecode_out, guint64* frames,
                                     gdouble* out_of_gamut) {
  return parse(message, "itumeter-passage", Wanted{"timecode-in", timecode_in},
               Wanted{"timecode-out", timecode_out}, Wanted{"frames", frames},
               Wanted{"out-of-gamut", out_of_gamut});
}

gboolean gst_itu_parse_meter_range(GstMessage* message, const gchar** doubt) {
  return parse(message, "itumeter-range", Wanted{"range-doubt", doubt});
}

gboolean gst_itu_parse_meter_summary(GstMessage* message, const gchar** verdict,
                                     guint64* failing_frames) {
  return parse(message, "itumeter-summary", Wanted{"verdict", verdict},
               Wanted{"failing-frames", failing_frames});
}

gboolean gst_itu_parse_legalizer(GstMessage* message, GstClockTime* running_time,
                                 guint64* illegal_pixels) {
  return parse(message, "itulegalize", Wanted{"running-time", running_time},
               Wanted{"illegal-pixels", illegal_pixels});
}

gboolean gst_itu_parse_verdict(GstMessage* message, gboolean* signal_found, const gchar** faults,
                               gboolean* bit_exact, gboolean* is_final) {
  return parse(message, "ituverify", Wanted{"signal-found", signal_found}, Wanted{"faults", faults},
               Wanted{"bit-exact", bit_exact}, Wanted{"final", is_final});
}

gboolean gst_itu_parse_cadence(GstMessage* message, const gchar** event, guint64* frame) {
  return parse(message, "itupullup", Wanted{"event", event}, Wanted{"frame", frame});
}

gboolean gst_itu_parse_psf(GstMessage* message, const gchar** verdict, gboolean* is_progressive) {
  return parse(message, "itupsfdec", Wanted{"verdict", verdict},
               Wanted{"progressive", is_progressive});
}

gboolean gst_itu_parse_speed(GstMessage* message, gdouble* speed) {
  return parse(message, "ituretime", Wanted{"speed", speed});
}

gboolean gst_itu_parse_raster_errors(GstMessage* message, guint64* frame, guint64* crc_errors,
                                     gboolean* is_damaged) {
  return parse(message, "iturasterdec", Wanted{"frame", frame}, Wanted{"crc-errors", crc_errors},
               Wanted{"damaged", is_damaged});
}
