// Lists the properties that an element adds to those of its base class.
#pragma once

#include <gst/gst.h>

#include <algorithm>
#include <vector>

namespace tool {

// They come in the order in which the element declares them.
inline std::vector<GParamSpec*> own_properties(GstElement* element) {
  guint count = 0;
  GParamSpec** all = g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
  std::vector<GParamSpec*> own{all, all + count};
  g_free(static_cast<gpointer>(all));
  std::erase_if(own,
                [&](const GParamSpec* spec) { return spec->owner_type != G_OBJECT_TYPE(element); });
  std::ranges::sort(own, {}, [](const GParamSpec* spec) { return spec->param_id; });
  return own;
}

}  // namespace tool
