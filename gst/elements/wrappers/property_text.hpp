// Parses the value of a property from text that a user typed.
#pragma once

#include <gst/gst.h>

#include <span>
#include <vector>

#include "engine/base/error.hpp"

namespace itu {

class ParsedPropertyValue {
 public:
  // Throws Error if the text is not a valid value. The message lists the valid values.
  ParsedPropertyValue(GParamSpec* spec, const std::string& given) {
    g_value_init(&value_, spec->value_type);
    if (G_VALUE_HOLDS_STRING(&value_)) {
      g_value_set_string(&value_, given.c_str());
    } else if (given.empty() || !gst_value_deserialize(&value_, given.c_str()) ||
               g_param_value_validate(spec, &value_)) {
      throw Error{"There is no {} '{}'. Use {}.", spec->name, given, choices(spec)};
    }
  }
  ParsedPropertyValue(const ParsedPropertyValue&) = delete;
  ParsedPropertyValue& operator=(const ParsedPropertyValue&) = delete;
  ~ParsedPropertyValue() { g_value_unset(&value_); }

  [[nodiscard]] const GValue* get() const { return &value_; }

 private:
  static std::string nicks(const auto* all) {
    std::vector<std::string> found;
    for (const auto& one : std::span{all->values, all->n_values})
      found.emplace_back(one.value_nick);
    return joined(found, ", ");
  }

  static std::string bounds(const auto* spec) {
    if constexpr (std::is_integral_v<decltype(spec->minimum)>) {
      return formatted("a whole number from {} to {}", spec->minimum, spec->maximum);
    } else {
      return formatted("a number from {:g} to {:g}", spec->minimum, spec->maximum);
    }
  }

  static std::string choices(GParamSpec* spec) {
    if (G_IS_PARAM_SPEC_ENUM(spec)) return "one of: " + nicks(G_PARAM_SPEC_ENUM(spec)->enum_class);
    if (G_IS_PARAM_SPEC_FLAGS(spec))
      return "a sum of: " + nicks(G_PARAM_SPEC_FLAGS(spec)->flags_class);
    if (G_IS_PARAM_SPEC_UINT(spec)) return bounds(G_PARAM_SPEC_UINT(spec));
    if (G_IS_PARAM_SPEC_DOUBLE(spec)) return bounds(G_PARAM_SPEC_DOUBLE(spec));
    return G_IS_PARAM_SPEC_BOOLEAN(spec) ? "true or false" : "a whole number";
  }

  GValue value_ = G_VALUE_INIT;
};

}  // namespace itu
