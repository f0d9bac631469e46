#include "elements/elements.hpp"

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, itu, itu::kPluginDescription,
                  itu::register_elements, ITU_VERSION, "MIT/X11", PACKAGE, PACKAGE)
