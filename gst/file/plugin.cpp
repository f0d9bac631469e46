#include "file/elements.hpp"

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, itufile, itu::file::kPluginDescription,
                  itu::file::register_elements, ITU_VERSION, "MIT/X11", PACKAGE, PACKAGE)
