#include <gst/gst.h>

#include "elements/base/element.hpp"
#include "elements/elements.hpp"

namespace {

gboolean plugin_init(GstPlugin* plugin) {
  GST_DEBUG_CATEGORY_INIT(itu_debug, "itu", 0, "ITU-R video elements");
  return itu::register_ituconvert(plugin) && itu::register_itusystem(plugin) &&
         itu::register_itutestsrc(plugin);
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, itu,
                  "Exact video to ITU-R BT.709, BT.1543, BT.1847 and BT.1358", plugin_init,
                  ITU_VERSION, "MIT/X11", PACKAGE, PACKAGE)
