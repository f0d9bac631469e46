// Registers the elements of the itufile plugin. The plugin and the gst-itu command both use this.
#pragma once

#include <gst/gst.h>

namespace itu::file {

inline constexpr const char* kPluginDescription =
    "Reads and writes broadcast files through FFmpeg's libraries";

gboolean register_elements(GstPlugin* plugin);

bool register_itufilesink(GstPlugin* plugin);
bool register_itufilesrc(GstPlugin* plugin);

}  // namespace itu::file
