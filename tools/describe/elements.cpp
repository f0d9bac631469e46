// Describes the elements, their pads and their properties, by asking the plugins themselves.
#include <iostream>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "common/own_properties.hpp"
#include "describe/describe.hpp"
#include "elements/wrappers/owned.hpp"
#include "engine/base/error.hpp"

namespace describe {
namespace {

using itu::formatted;
using itu::Owned;
using tool::own_properties;

std::vector<Owned<GstElement>> all_elements() {
  std::set<std::string> factories;
  for (const char* plugin : {"itu", "itufile"}) {
    GList* features = gst_registry_get_feature_list_by_plugin(gst_registry_get(), plugin);
    for (const GList* one = features; one != nullptr; one = one->next)
      factories.emplace(GST_OBJECT_NAME(one->data));
    gst_plugin_feature_list_free(features);
  }
  if (factories.empty()) throw itu::Error{"The plugin is not on GST_PLUGIN_PATH."};
  std::vector<Owned<GstElement>> elements;
  elements.reserve(factories.size());
  for (const std::string& name : factories)
    elements.emplace_back(
        GST_ELEMENT(gst_object_ref_sink(gst_element_factory_make(name.c_str(), name.c_str()))));
  return elements;
}

bool is_ours(GType type) { return g_str_has_prefix(g_type_name(type), "GstItu") != FALSE; }

// The result is empty unless the property's type is one of our own enums.
std::span<const GEnumValue> enum_values_of(GParamSpec* spec) {
  if (!G_IS_PARAM_SPEC_ENUM(spec) || !is_ours(spec->value_type)) return {};
  const GEnumClass* values = G_PARAM_SPEC_ENUM(spec)->enum_class;
  return {values->values, values->n_values};
}

std::string default_of(GParamSpec* spec) {
  const GValue* value = g_param_spec_get_default_value(spec);
  if (G_VALUE_HOLDS_STRING(value)) return itu::take_string(g_value_dup_string(value));
  if (G_VALUE_HOLDS_DOUBLE(value)) return formatted("{:g}", g_value_get_double(value));
  if (G_VALUE_HOLDS_FLAGS(value)) return std::to_string(g_value_get_flags(value));
  return (spec->flags & G_PARAM_WRITABLE) != 0 ? itu::take_string(gst_value_serialize(value)) : "";
}

std::string bounds_of(GParamSpec* spec) {
  const auto bounds = [](const auto* typed) {
    if constexpr (std::is_integral_v<decltype(typed->minimum)>) {
      return formatted(", {} to {}", typed->minimum, typed->maximum);
    } else {
      return formatted(", {:g} to {:g}", typed->minimum, typed->maximum);
    }
  };
  if (G_IS_PARAM_SPEC_UINT(spec)) return bounds(G_PARAM_SPEC_UINT(spec));
  return G_IS_PARAM_SPEC_DOUBLE(spec) ? bounds(G_PARAM_SPEC_DOUBLE(spec)) : "";
}

// Returns the names of the caps fields of each media type that the pad takes.
std::map<std::string, std::set<std::string>> fields_of(GstPadTemplate* pad) {
  const Owned<GstCaps> caps{gst_pad_template_get_caps(pad)};
  std::map<std::string, std::set<std::string>> types;
  for (guint i = 0; i < gst_caps_get_size(caps.get()); ++i) {
    const GstStructure* one = gst_caps_get_structure(caps.get(), i);
    std::set<std::string>& fields = types[gst_structure_get_name(one)];
    for (int f = 0; f < gst_structure_n_fields(one); ++f)
      fields.emplace(gst_structure_nth_field_name(one, f));
  }
  return types;
}

template <class Visit>
void for_each_pad(GstElement* element, Visit visit) {
  for (const GList* one = gst_element_get_pad_template_list(element); one != nullptr;
       one = one->next) {
    auto* pad = static_cast<GstPadTemplate*>(one->data);
    for (const auto& [type, fields] : fields_of(pad)) visit(pad->name_template, type, fields);
  }
}

}  // namespace

void reference() {
  std::cout << "# Element reference\n\nGenerated from the plugin by `itu-describe reference`. The "
               "other pages say how the\n"
               "elements behave, and what their messages hold.\n";
  std::map<std::string, std::span<const GEnumValue>> enums;
  for (const Owned<GstElement>& element : all_elements()) {
    std::cout << "\n## " << GST_OBJECT_NAME(element.get()) << "\n\n"
              << gst_element_get_metadata(element.get(), GST_ELEMENT_METADATA_DESCRIPTION)
              << ".\n\n";
    for_each_pad(element.get(),
                 [](const char* pad, const std::string& type, const auto& /*fields*/) {
                   std::cout << "- `" << pad << "`: `" << type << "`\n";
                 });
    const std::vector<GParamSpec*> properties = own_properties(element.get());
    if (!properties.empty())
      std::cout << "\n| Property | Type | Default | Meaning |\n| --- | --- | --- | --- |\n";
    for (GParamSpec* spec : properties) {
      const std::string type = g_type_name(spec->value_type);
      const std::string default_value = default_of(spec);
      if (!enum_values_of(spec).empty()) enums[type] = enum_values_of(spec);
      std::cout << "| `" << spec->name << "` | "
                << (enum_values_of(spec).empty()
                        ? type + bounds_of(spec)
                        : formatted("[{}](#{})", type,
                                    itu::take_string(g_ascii_strdown(type.c_str(), -1))))
                << " | "
                << ((spec->flags & G_PARAM_WRITABLE) == 0 ? "Read-only"
                    : default_value.empty()               ? ""
                                                          : formatted("`{}`", default_value))
                << " | " << g_param_spec_get_blurb(spec) << " |\n";
    }
  }
  std::cout << "\n## Enums\n";
  for (const auto& [type, values] : enums) {
    std::cout << "\n### " << type << "\n\n";
    for (const GEnumValue& value : values)
      std::cout << "- `" << value.value_nick << "`: " << value.value_name << "\n";
  }
}

void names() {
  std::set<std::string> lines;
  for (const Owned<GstElement>& element : all_elements()) {
    const std::string name = GST_OBJECT_NAME(element.get());
    lines.insert("element " + name);
    for_each_pad(element.get(), [&](const char* pad, const std::string& type, const auto& fields) {
      lines.insert(formatted("pad {} {} {}", name, pad, type));
      for (const std::string& field : fields) lines.insert(formatted("caps {} {}", type, field));
    });
    for (GParamSpec* spec : own_properties(element.get())) {
      const char* type = g_type_name(spec->value_type);
      lines.insert(formatted("property {} {} {} '{}'", name, spec->name, type, default_of(spec)));
      for (const GEnumValue& value : enum_values_of(spec))
        lines.insert(formatted("nick {} {} {}", type, value.value_nick, value.value));
    }
  }
  for (const std::string& line : lines) std::cout << line << '\n';
}

}  // namespace describe
