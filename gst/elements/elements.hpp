// Registers the elements of the `itu` plugin. Each element's own file defines its function.
#pragma once

#include <gst/gst.h>

namespace itu {

inline constexpr const char* kPluginDescription =
    "Exact video to ITU-R BT.709, BT.1543, BT.1847 and BT.1358";

// Calls all of the functions below.
gboolean register_elements(GstPlugin* plugin);

bool register_ituanalogenc(GstPlugin* plugin);
bool register_ituconform(GstPlugin* plugin);
bool register_ituconvert(GstPlugin* plugin);
bool register_ituframesync(GstPlugin* plugin);
bool register_itulegalize(GstPlugin* plugin);
bool register_itulut(GstPlugin* plugin);
bool register_itumeter(GstPlugin* plugin);
bool register_itupsfdec(GstPlugin* plugin);
bool register_itupsfenc(GstPlugin* plugin);
bool register_itupulldown(GstPlugin* plugin);
bool register_itupullup(GstPlugin* plugin);
bool register_ituqc(GstPlugin* plugin);
bool register_iturange(GstPlugin* plugin);
bool register_iturasterdec(GstPlugin* plugin);
bool register_iturasterenc(GstPlugin* plugin);
bool register_ituretime(GstPlugin* plugin);
bool register_iturtpdepay(GstPlugin* plugin);
bool register_iturtppay(GstPlugin* plugin);
bool register_ituscale(GstPlugin* plugin);
bool register_ituscope(GstPlugin* plugin);
bool register_itusystem(GstPlugin* plugin);
bool register_itutestsrc(GstPlugin* plugin);
bool register_itutonesrc(GstPlugin* plugin);
bool register_ituverify(GstPlugin* plugin);

}  // namespace itu
