// Makes a GType of a C++ enum.
#pragma once

#include <glib-object.h>

#include <string>
#include <string_view>
#include <vector>

namespace itu {

struct EnumValue {
  template <class Enum>
  EnumValue(Enum value, std::string_view nick, const std::string& description)
      : entry{static_cast<gint>(value), g_intern_string(description.c_str()),
              g_intern_string(std::string{nick}.c_str())} {}
  GEnumValue entry;
};

inline GType register_enum(const char* name, const std::vector<EnumValue>& values) {
  // A program may have both the plugin and the library.
  if (const GType known = g_type_from_name(name); known != 0) return known;
  // GLib keeps the table for the life of the process; a zeroed entry ends it.
  auto* table = g_new0(GEnumValue, values.size() + 1);
  for (std::size_t i = 0; i < values.size(); ++i) table[i] = values[i].entry;
  return g_enum_register_static(name, table);
}

}  // namespace itu
