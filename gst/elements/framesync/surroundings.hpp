// What the frame synchronizer must know about the pipeline around it.
#pragma once

#include "elements/wrappers/owned.hpp"

namespace itu {

// Upstream would stall if we held all the buffers of such a pool, as a capture card has.
inline bool is_from_bounded_pool(const GstBuffer& buffer) {
  guint most = 0;
  if (buffer.pool != nullptr) {
    gst_buffer_pool_config_get_params(
        Owned<GstStructure>{gst_buffer_pool_get_config(buffer.pool)}.get(), nullptr, nullptr,
        nullptr, &most);
  }
  return most > 0;
}

// A file whose sound is playing must keep up with it.
inline bool carries_sound(GstElement* pipeline) {
  if (!GST_IS_BIN(pipeline)) return false;
  const GCompareFunc lacks_sound = [](gconstpointer element, gconstpointer /*data*/) -> gint {
    const auto has_none = [](GstElement* /*element*/, GstPad* pad, gpointer found) -> gboolean {
      const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
      *static_cast<bool*>(found) =
          caps &&
          g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps.get(), 0)), "audio/");
      return !*static_cast<bool*>(found);
    };
    bool found = false;
    gst_element_foreach_src_pad(
        GST_ELEMENT(g_value_get_object(static_cast<const GValue*>(element))), has_none, &found);
    return found ? 0 : 1;
  };
  const std::unique_ptr<GstIterator, decltype(&gst_iterator_free)> all{
      gst_bin_iterate_recurse(GST_BIN(pipeline)), gst_iterator_free};
  GValue element = G_VALUE_INIT;
  const bool has_sound =
      gst_iterator_find_custom(all.get(), lacks_sound, &element, nullptr) != FALSE;
  g_value_unset(&element);
  return has_sound;
}

}  // namespace itu
