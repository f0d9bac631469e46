/* A playout chain that outlasts its input, changes its system while playing, and reads the meter.
 *
 *   cc playout.c $(pkg-config --cflags --libs gstreamer-itu-1.0)
 */
#include <gst/itu/itu.h>

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  gst_itu_register_elements();
  GstElement* pipeline = gst_parse_launch(
      "itutestsrc pattern=bars75 is-live=true num-buffers=2 "
      "! video/x-raw,width=320,height=180,framerate=10/1 "
      "! ituframesync name=sync system=576p50 on-loss=freeze "
      "! itusystem ! itumeter interval=200000000 ! fakesink sync=true",
      NULL);
  GstElement* synchronizer = gst_bin_get_by_name(GST_BIN(pipeline), "sync");
  GstBus* bus = gst_element_get_bus(pipeline);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);

  /* After the meter's first reading, switch to 576i50. After its first reading in 576i50, stop. */
  const GstItuSystemInfo* system = NULL;
  const GstItuSystemInfo* last = gst_itu_system_find("576i50");
  int status = -1;
  while (status < 0) {
    GstMessage* message = gst_bus_timed_pop_filtered(bus, GST_CLOCK_TIME_NONE,
                                                     GST_MESSAGE_ELEMENT | GST_MESSAGE_ERROR);
    gdouble outside = 0;
    gboolean alarm = FALSE;
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
      GError* error = NULL;
      gst_message_parse_error(message, &error, NULL);
      g_printerr("%s\n", error->message);
      g_error_free(error);
      status = 1;
    } else if (gst_message_has_name(message, "ituframesync")) {
      g_print("Input: %s\n", gst_structure_get_string(gst_message_get_structure(message), "event"));
    } else if (gst_itu_parse_system(message, &system)) {
      g_print("On air: %s, %d lines\n", system->nick, system->total_lines);
    } else if (gst_itu_parse_meter(message, NULL, &outside, &alarm)) {
      g_print("%s: %.2f%% out of gamut%s\n", system->nick, outside, alarm ? ", ALARM" : "");
      if (system == last) status = 0;
      gst_util_set_object_arg(G_OBJECT(synchronizer), "system", last->nick);
    }
    gst_message_unref(message);
  }

  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(bus);
  gst_object_unref(synchronizer);
  gst_object_unref(pipeline);
  return status;
}
