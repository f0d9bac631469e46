#include "file/elements.hpp"

#include "elements/base/element.hpp"

namespace itu::file {

gboolean register_elements(GstPlugin* plugin) {
  GST_DEBUG_CATEGORY_INIT(itu_debug, "itufile", 0, "Files through FFmpeg's libraries");
  return register_itufilesrc(plugin) && register_itufilesink(plugin);
}

}  // namespace itu::file
