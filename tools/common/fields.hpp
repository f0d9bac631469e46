// The fields of an element message. Each must be there.
#pragma once

#include <gst/gst.h>

#include <string>

namespace tool {

// Any number or boolean.
inline double number(const GstStructure* fields, const std::string& name) {
  const GValue* value = gst_structure_get_value(fields, name.c_str());
  if (G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value);
  GValue real = G_VALUE_INIT;
  g_value_transform(value, g_value_init(&real, G_TYPE_DOUBLE));
  return g_value_get_double(&real);
}

inline int whole_number(const GstStructure* fields, const std::string& name) {
  return static_cast<int>(number(fields, name));
}

inline std::string words(const GstStructure* fields, const std::string& name) {
  return gst_structure_get_string(fields, name.c_str());
}

}  // namespace tool
