// The elements of the itufile plugin.
#pragma once

#include <gst/gst.h>

namespace itu::file {

inline constexpr const char* kPluginDescription =
    "Reads and writes broadcast files through FFmpeg's libraries";

// Both of those below.
gboolean register_elements(GstPlugin* plugin);

bool register_itufilesink(GstPlugin* plugin);
bool register_itufilesrc(GstPlugin* plugin);

}  // namespace itu::file
