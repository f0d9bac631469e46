// Reads the fields of an element message. The field must exist.
#pragma once

#include <gst/gst.h>

#include <string>

#include "engine/standard/frame_time.hpp"

namespace tool {

// The field may have any numeric type. A boolean gives 0 or 1.
inline double number_field(const GstStructure* fields, const std::string& name) {
  const GValue* value = gst_structure_get_value(fields, name.c_str());
  if (G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value);
  GValue real = G_VALUE_INIT;
  g_value_transform(value, g_value_init(&real, G_TYPE_DOUBLE));
  return g_value_get_double(&real);
}

inline int int_field(const GstStructure* fields, const std::string& name) {
  return static_cast<int>(number_field(fields, name));
}

inline itu::Nanoseconds time_field(const GstStructure* fields, const std::string& name) {
  return static_cast<itu::Nanoseconds>(number_field(fields, name));
}

inline std::string string_field(const GstStructure* fields, const std::string& name) {
  return gst_structure_get_string(fields, name.c_str());
}

}  // namespace tool
