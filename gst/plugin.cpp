#include <gst/gst.h>

#include <algorithm>
#include <array>

#include "elements/base/element.hpp"
#include "elements/elements.hpp"

namespace {

gboolean plugin_init(GstPlugin* plugin) {
  GST_DEBUG_CATEGORY_INIT(itu_debug, "itu", 0, "ITU-R video elements");
  using namespace itu;
  return std::ranges::all_of(
      std::array{register_ituanalogenc, register_ituconform, register_ituconvert,
                 register_itulegalize, register_itumeter, register_itupsfdec, register_itupsfenc,
                 register_itupulldown, register_itupullup, register_iturange, register_iturasterdec,
                 register_iturasterenc, register_ituretime, register_ituscope, register_itusystem,
                 register_itutestsrc, register_ituverify},
      [plugin](auto add) { return add(plugin); });
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, itu,
                  "Exact video to ITU-R BT.709, BT.1543, BT.1847 and BT.1358", plugin_init,
                  ITU_VERSION, "MIT/X11", PACKAGE, PACKAGE)
