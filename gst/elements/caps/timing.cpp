#include "elements/caps/timing.hpp"

#include "elements/caps/system_caps.hpp"
#include "engine/base/error.hpp"
#include "engine/cadence/weave.hpp"

namespace itu {

void prefer_progressive(GstStructure* fields) {
  set_caps_field(fields, "interlace-mode", "progressive");
  gst_structure_remove_field(fields, "field-order");
}

void allow_rates(GstStructure* fields, std::span<const Rational> factors) {
  int num = 0;
  int den = 1;
  gst_structure_get_fraction(fields, "framerate", &num, &den);
  gst_structure_remove_field(fields, "framerate");
  GValue list = G_VALUE_INIT;
  gst_value_list_init(&list, factors.size());
  for (const Rational& factor : factors) {
    const Rational rate = Rational{num, den} * factor;
    if (rate == 0 || std::max(rate.num(), rate.den()) > G_MAXINT) continue;
    GValue value = G_VALUE_INIT;
    gst_value_set_fraction(g_value_init(&value, GST_TYPE_FRACTION), static_cast<int>(rate.num()),
                           static_cast<int>(rate.den()));
    gst_value_list_append_and_take_value(&list, &value);
  }
  if (gst_value_list_get_size(&list) > 0) gst_structure_set_value(fields, "framerate", &list);
  g_value_unset(&list);
}

Timing Timing::of(const VideoCaps& caps) {
  return {caps.frame_rate(), caps.info().interlace_mode, scan_of(caps).order, caps.is_segmented()};
}

Owned<GstCaps> Timing::applied_to(GstCaps* caps) const {
  if (rate.num() > G_MAXINT || rate.den() > G_MAXINT) {
    throw Error{"Caps cannot hold the frame rate {}. Use a simpler one.", rate_text(rate)};
  }
  Owned<GstCaps> result = without_fields(caps, {"field-order", kSegmentedField});
  GstStructure* fields = gst_caps_get_structure(result.get(), 0);
  if (rate > 0) gst_structure_remove_field(fields, "max-framerate");
  set_caps_field(fields, "framerate", rate);
  set_caps_field(fields, "interlace-mode", gst_video_interlace_mode_to_string(mode));
  if (order) set_caps_field(fields, "field-order", field_order_name(*order));
  if (!is_progressive()) set_caps_field(fields, kSegmentedField, is_segmented);
  gst_caps_set_features(result.get(), 0,
                        is_alternate()
                            ? gst_caps_features_new(GST_CAPS_FEATURE_FORMAT_INTERLACED, nullptr)
                            : nullptr);
  return result;
}

Owned<GstCaps> with_any_timing(GstCaps* caps) {
  const Owned<GstCaps> open =
      without_fields(caps, {"framerate", "interlace-mode", "field-order", kSegmentedField});
  GstCaps* result = gst_caps_new_empty();
  for (const char* feature :
       {GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY, GST_CAPS_FEATURE_FORMAT_INTERLACED}) {
    for (guint i = 0; i < gst_caps_get_size(open.get()); ++i) {
      result = gst_caps_merge_structure_full(
          result, gst_structure_copy(gst_caps_get_structure(open.get(), i)),
          gst_caps_features_new(feature, nullptr));
    }
  }
  return Owned<GstCaps>{result};
}

Owned<GstCaps> plain_row_caps() {
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  std::vector<GstVideoFormat> plain;
  std::copy_if(all, all + count, std::back_inserter(plain), [](GstVideoFormat format) {
    return has_plain_rows(*gst_video_format_get_info(format));
  });
  const Owned<GstCaps> formats{gst_video_make_raw_caps(plain.data(), plain.size())};
  return Owned<GstCaps>{
      gst_caps_intersect(system_memory_caps().get(), with_any_timing(formats.get()).get())};
}

}  // namespace itu
