#include "elements/elements.hpp"

#include <algorithm>
#include <array>

#include "elements/base/element.hpp"

namespace itu {

gboolean register_elements(GstPlugin* plugin) {
  GST_DEBUG_CATEGORY_INIT(itu_debug, "itu", 0, "ITU-R video elements");
  return std::ranges::all_of(
      std::array{register_ituanalogenc, register_ituconform,   register_ituconvert,
                 register_ituframesync, register_itulegalize,  register_itulut,
                 register_itumeter,     register_itupsfdec,    register_itupsfenc,
                 register_itupulldown,  register_itupullup,    register_ituqc,
                 register_iturange,     register_iturasterdec, register_iturasterenc,
                 register_ituretime,    register_iturtpdepay,  register_iturtppay,
                 register_ituscale,     register_ituscope,     register_itusystem,
                 register_itutestsrc,   register_itutonesrc,   register_ituverify},
      [plugin](auto add) { return add(plugin); });
}

}  // namespace itu
