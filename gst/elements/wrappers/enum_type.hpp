// Registers a C++ enum as a GType, so that a property can have it as its type.
#pragma once

#include <glib-object.h>

#include <mutex>
#include <string>
#include <string_view>
#include <vector>

namespace itu {

struct EnumValue {
  template <class Enum>
  EnumValue(Enum value, std::string_view nick, std::string_view description)
      : entry{static_cast<gint>(value), g_intern_string(std::string{description}.c_str()),
              g_intern_string(std::string{nick}.c_str())} {}
  GEnumValue entry;
};

// Returns the existing type if the name is already registered. That happens on every call but the
// first, and in a program that loads both the plugin and the C library.
inline GType register_enum(const char* name, const std::vector<EnumValue>& values) {
  static std::mutex mutex;
  const std::scoped_lock lock{mutex};
  if (const GType known = g_type_from_name(name); known != 0) return known;
  // GLib keeps the table for the life of the process. A zeroed entry ends it.
  auto* table = g_new0(GEnumValue, values.size() + 1);
  for (std::size_t i = 0; i < values.size(); ++i) table[i] = values[i].entry;
  return g_enum_register_static(name, table);
}

}  // namespace itu
