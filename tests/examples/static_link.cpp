// This program links the elements statically, so it needs neither the plugin nor our shared
// library.
//
//   c++ static_link.cpp $(pkg-config --cflags gstreamer-itu-1.0)
//       $(pkg-config --variable=libdir gstreamer-itu-1.0)/libgstitu-1.0.a
//       $(pkg-config --libs $(pkg-config --print-requires --print-requires-private
//       gstreamer-itu-1.0))
#include <gst/itu/itu.h>

#include <iostream>

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  if (!gst_itu_register_elements()) return 1;
  g_autoptr(GstElement) pipeline = gst_parse_launch(
      "itutestsrc pattern=probe system=576p50 num-buffers=2 ! iturasterenc ! iturasterdec ! "
      "ituverify ! fakesink",
      nullptr);
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);

  gboolean is_exact = FALSE;
  gboolean is_final = FALSE;
  while (!is_final) {
    g_autoptr(GstMessage) message = gst_bus_timed_pop(bus, GST_CLOCK_TIME_NONE);
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) break;
    gst_itu_parse_verdict(message, nullptr, nullptr, &is_exact, &is_final);
  }
  gst_element_set_state(pipeline, GST_STATE_NULL);
  std::cout << "The raster's round trip is " << (is_exact ? "" : "not ") << "bit-exact.\n";
  return is_exact ? 0 : 1;
}
