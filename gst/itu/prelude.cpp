#include <gst/itu/prelude.h>

#include "elements/elements.hpp"

gboolean gst_itu_register_elements(void) {
  g_return_val_if_fail(gst_is_initialized(), FALSE);
  static const gboolean is_registered = gst_plugin_register_static(
      GST_VERSION_MAJOR, GST_VERSION_MINOR, "itu", itu::kPluginDescription, itu::register_elements,
      ITU_VERSION, "MIT/X11", PACKAGE, PACKAGE, PACKAGE);
  return is_registered;
}
