#include "elements/caps/video_caps.hpp"

#include "engine/base/error.hpp"

namespace itu {
namespace {

// Returns null if the field is missing.
const char* string_field(const GstStructure* fields, const char* name) {
  const GValue* value = gst_structure_get_value(fields, name);
  if (value == nullptr) return nullptr;
  if (G_VALUE_HOLDS_STRING(value)) return g_value_get_string(value);
  throw Error{"The {} '{}' is not a string. Give it as one, with (string) before it.", name,
              take_string(gst_value_serialize(value))};
}

void check_scan(const GstStructure* fields, const GstCapsFeatures* features) {
  if (const char* mode = string_field(fields, "interlace-mode")) {
    const std::string_view name = mode;
    if (name == "alternate" &&
        !gst_caps_features_contains(features, GST_CAPS_FEATURE_FORMAT_INTERLACED)) {
      throw Error{"Alternate fields need a caps feature. Write video/x-raw(format:Interlaced)."};
    }
    if (name != "progressive" && name != "interleaved" && name != "mixed" && name != "alternate") {
      throw Error{
          "The interlace-mode '{}' is not supported. Use progressive, interleaved, mixed or "
          "alternate.",
          mode};
    }
  }
  if (gst_structure_has_field(fields, kSegmentedField) &&
      !gst_structure_has_field_typed(fields, kSegmentedField, G_TYPE_BOOLEAN)) {
    throw Error{"The field {0} is not a boolean. Write {0}=(boolean)true.", kSegmentedField};
  }
}

}  // namespace

VideoCaps::VideoCaps(GstCaps* caps)
    : caps_{gst_caps_ref(caps)},
      in_system_memory_{is_system_memory(gst_caps_get_features(caps, 0))} {
  Size size;
  gst_structure_get_int(fields(), "width", &size.width);
  gst_structure_get_int(fields(), "height", &size.height);
  if (size.width > kMaxDimension || size.height > kMaxDimension) {
    throw Error{"A picture of {}x{} is past the limit of {}x{}. Scale or split it first.",
                size.width, size.height, kMaxDimension, kMaxDimension};
  }
  tags_ = parse_colour_tags(string_field(fields(), "colorimetry"),
                            string_field(fields(), "chroma-site"));
  check_scan(fields(), gst_caps_get_features(caps, 0));
  if (!gst_structure_has_name(fields(), "video/x-raw") || size.width < 1 || size.height < 1 ||
      !gst_video_info_from_caps(&info_, caps)) {
    throw Error{
        "The caps '{}' are not raw video with a known format, a width and a height. Decode the "
        "stream, or complete the caps.",
        take_string(gst_caps_to_string(caps))};
  }
}

bool VideoCaps::is_segmented() const {
  return is_caps_field_true(fields(), kSegmentedField) && GST_VIDEO_INFO_IS_INTERLACED(&info_);
}

bool is_system_memory(const GstCapsFeatures* features) {
  if (gst_caps_features_is_any(features)) return false;
  for (guint i = 0; i < gst_caps_features_get_size(features); ++i) {
    const std::string_view name = gst_caps_features_get_nth(features, i);
    if (name != GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY &&
        name != GST_CAPS_FEATURE_FORMAT_INTERLACED &&
        name != GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION) {
      return false;
    }
  }
  return true;
}

Owned<GstCaps> system_memory_caps() {
  Owned<GstCaps> caps{gst_video_make_raw_caps(nullptr, 0)};
  gst_caps_set_simple(caps.get(), "width", GST_TYPE_INT_RANGE, 1, kMaxDimension, "height",
                      GST_TYPE_INT_RANGE, 1, kMaxDimension, nullptr);
  GstStructure* fields = gst_structure_copy(gst_caps_get_structure(caps.get(), 0));
  set_caps_field(fields, "interlace-mode", "alternate");
  gst_caps_append_structure_full(
      caps.get(), fields, gst_caps_features_new(GST_CAPS_FEATURE_FORMAT_INTERLACED, nullptr));
  return caps;
}

Owned<GstCaps> raw_video_caps() {
  Owned<GstCaps> caps = system_memory_caps();
  GstStructure* elsewhere = gst_structure_copy(gst_caps_get_structure(caps.get(), 0));
  gst_caps_append_structure_full(caps.get(), elsewhere, gst_caps_features_new_any());
  return caps;
}

Owned<GstCaps> without_fields(GstCaps* caps, std::initializer_list<const char*> fields,
                              bool only_system_memory) {
  if (gst_caps_is_any(caps)) return Owned<GstCaps>{gst_caps_ref(caps)};
  GstCaps* result = gst_caps_new_empty();
  for (guint i = 0; i < gst_caps_get_size(caps); ++i) {
    GstStructure* structure = gst_structure_copy(gst_caps_get_structure(caps, i));
    const GstCapsFeatures* features = gst_caps_get_features(caps, i);
    if (!only_system_memory || is_system_memory(features)) {
      for (const char* field : fields) gst_structure_remove_field(structure, field);
    }
    result = gst_caps_merge_structure_full(result, structure, gst_caps_features_copy(features));
  }
  return Owned<GstCaps>{result};
}

}  // namespace itu
