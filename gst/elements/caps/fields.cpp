#include "elements/caps/fields.hpp"

#include "elements/wrappers/owned.hpp"
#include "engine/base/text.hpp"

namespace itu {

void set_caps_field(GstStructure* structure, const char* field, const char* value) {
  gst_structure_set(structure, field, G_TYPE_STRING, value, nullptr);
}

void set_caps_field(GstStructure* structure, const char* field, bool value) {
  gst_structure_set(structure, field, G_TYPE_BOOLEAN, static_cast<gboolean>(value), nullptr);
}

void set_caps_field(GstStructure* structure, const char* field, const Rational& value) {
  gst_structure_set(structure, field, GST_TYPE_FRACTION, static_cast<int>(value.num()),
                    static_cast<int>(value.den()), nullptr);
}

bool is_caps_field_true(const GstStructure* structure, const char* field) {
  gboolean value = FALSE;
  return gst_structure_get_boolean(structure, field, &value) && value;
}

std::string rate_text(const Rational& rate) {
  return formatted("{}/{}", static_cast<long>(rate.num()), static_cast<long>(rate.den()));
}

std::string field_text(const GstStructure* structure, const char* field) {
  const GValue* value = gst_structure_get_value(structure, field);
  return take_string(G_VALUE_HOLDS_STRING(value) ? g_value_dup_string(value)
                                                 : gst_value_serialize(value));
}

std::vector<std::string> conflicting_fields(const GstStructure* offered,
                                            const GstStructure* wanted) {
  std::vector<std::string> found;
  for (int i = 0; i < gst_structure_n_fields(wanted); ++i) {
    const char* name = gst_structure_nth_field_name(wanted, i);
    const GValue* has = gst_structure_get_value(offered, name);
    if (has != nullptr &&
        !gst_value_intersect(nullptr, has, gst_structure_get_value(wanted, name))) {
      found.push_back(
          formatted("{} is {}, not {}", name, field_text(offered, name), field_text(wanted, name)));
    }
  }
  return found;
}

std::string describe_caps_conflict(GstCaps* offered, GstCaps* wanted) {
  std::vector<std::string> fewest;
  for (guint i = 0; gst_caps_get_size(offered) > 0 && i < gst_caps_get_size(wanted); ++i) {
    std::vector<std::string> found =
        conflicting_fields(gst_caps_get_structure(offered, 0), gst_caps_get_structure(wanted, i));
    if (i == 0 || found.size() < fewest.size()) fewest = std::move(found);
  }
  return fewest.empty() ? "" : ": " + joined(fewest, "; ");
}

std::vector<const char*> allowed_strings(const GstStructure* structure, const char* field) {
  std::vector<const char*> strings;
  const auto add = [&](const GValue* value) {
    if (value != nullptr && G_VALUE_HOLDS_STRING(value))
      strings.push_back(g_value_get_string(value));
  };
  const GValue* value = gst_structure_get_value(structure, field);
  if (value != nullptr && GST_VALUE_HOLDS_LIST(value)) {
    for (guint i = 0; i < gst_value_list_get_size(value); ++i)
      add(gst_value_list_get_value(value, i));
  } else {
    add(value);
  }
  return strings;
}

}  // namespace itu
