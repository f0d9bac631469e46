#include "elements/caps/generator_caps.hpp"

#include <tuple>

#include "elements/caps/output_choice.hpp"
#include "elements/caps/system_caps.hpp"
#include "engine/base/text.hpp"
#include "engine/standard/systems.hpp"
#include "engine/testsignal/canvas.hpp"

namespace itu {
namespace {

constexpr int kMaxFrameRate = 100'000;

Owned<GstCaps> in_any_colour(GstCaps* caps) {
  return without_fields(caps, {"format", "colorimetry", "chroma-site"});
}

Owned<GstCaps> intersection(GstCaps* candidates, GstCaps* wanted) {
  return Owned<GstCaps>{gst_caps_intersect_full(candidates, wanted, GST_CAPS_INTERSECT_FIRST)};
}

bool requires_segmented(GstCaps* candidates) {
  return is_caps_field_true(gst_caps_get_structure(candidates, 0), kSegmentedField);
}

// Returns the caps of the system that fits best, or null if none fits. The cost lists the criteria
// from the most important to the least.
Owned<GstCaps> best_system(GstCaps* candidates, const GeneratorPreference& preference) {
  const bool segmented = preference.segmented || requires_segmented(candidates);
  Owned<GstCaps> best;
  std::optional<std::tuple<bool, bool, std::pair<bool, bool>, int, bool, Rational, bool>>
      lowest_cost;
  for (const System& system : kSystems) {
    for (const SystemVariant variant : variants_of(system)) {
      // HDR is made if it is asked for, here or by downstream.
      if (preference.variant.dynamic_range != DynamicRange::sdr &&
          variant.dynamic_range != preference.variant.dynamic_range)
        continue;
      // UHD stays in BT.709 unless someone asks for more than its size.
      if (system.is_uhd() && preference.variant.dynamic_range == DynamicRange::sdr &&
          !gst_structure_has_field(gst_caps_get_structure(candidates, 0), "colorimetry"))
        continue;
      Owned<GstCaps> caps = system_caps(system, variant);
      if (!gst_caps_can_intersect(in_any_colour(caps.get()).get(), candidates)) continue;
      const std::tuple cost{!gst_caps_can_intersect(caps.get(), candidates),
                            (system.scan == Scan::segmented) != segmented,
                            std::pair{variant.dynamic_range != preference.variant.dynamic_range,
                                      variant.aspect != preference.variant.aspect},
                            std::abs(system.size.height - 1080),
                            (system.frame_rate / 25).den() != 1,
                            (system.frame_rate - 25).abs(),
                            system.scan == Scan::progressive};
      if (lowest_cost && *lowest_cost <= cost) continue;
      lowest_cost = cost;
      best = std::move(caps);
    }
  }
  return best;
}

// These set a missing field to `wanted`, and fix an open one as close to it as they can.
void fixate_or_set(GstStructure* fields, const char* name, const Rational& wanted) {
  if (!gst_structure_has_field(fields, name)) set_caps_field(fields, name, wanted);
  gst_structure_fixate_field_nearest_fraction(fields, name, static_cast<int>(wanted.num()),
                                              static_cast<int>(wanted.den()));
}

void fixate_or_set(GstStructure* fields, const char* name, const char* wanted) {
  if (!gst_structure_has_field(fields, name)) set_caps_field(fields, name, wanted);
  gst_structure_fixate_field_string(fields, name, wanted);
}

// The fields that downstream leaves open follow the nearest system, or else 16:9 at 25 frames/s.
Owned<GstCaps> fixate_without_system(GstCaps* candidates, SystemVariant variant) {
  Owned<GstCaps> caps = in_any_colour(Owned<GstCaps>{gst_caps_copy_nth(candidates, 0)}.get());
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  Size size{1920, 1080};
  gst_structure_get_int(fields, "height", &size.height);
  const bool is_sd = size.height == 576 || (size.height >= 480 && size.height <= 486);
  gst_structure_fixate_field_nearest_int(fields, "width", is_sd ? 720 : size.height * 16 / 9);
  gst_structure_get_int(fields, "width", &size.width);
  gst_structure_fixate_field_nearest_int(fields, "height",
                                         size.width == 720 ? 576 : size.width * 9 / 16);
  gst_structure_get_int(fields, "height", &size.height);

  // A width of 704 is also SD: it is the part of the 720 samples that holds the picture.
  const System& model = closest_system({size.width == 704 ? 720 : size.width, size.height}, 25);
  const bool is_525_line = model.colorimetry.primaries == Primaries::line525;
  fixate_or_set(fields, "framerate", is_525_line ? over_1001(30) : 25);
  fixate_or_set(fields, "pixel-aspect-ratio",
                size == Size{1440, 1080} ? Rational{4, 3} : model.pixel_aspect(variant.aspect));
  if (variant.dynamic_range != DynamicRange::sdr)
    set_caps_field(fields, "colorimetry",
                   colorimetry_field(colorimetry_of(variant.dynamic_range), size).c_str());
  fixate_or_set(fields, "interlace-mode",
                requires_segmented(caps.get()) ? "interleaved" : "progressive");
  if (field_text(fields, "interlace-mode") == "interleaved") {
    fixate_or_set(fields, "field-order", field_order_name(usual_field_order(size)));
  }
  return Owned<GstCaps>{gst_caps_fixate(caps.release())};
}

}  // namespace

Owned<GstCaps> generator_caps(const System* system, Aspect aspect) {
  const Owned<GstCaps> any{gst_caps_copy_nth(raw_video_caps().get(), 0)};
  if (system != nullptr)
    return intersection(any.get(), in_any_colour(system_caps(*system, {aspect}).get()).get());
  const std::string open = formatted(
      "video/x-raw,framerate=[0/1,{}/1],interlace-mode={{progressive,interleaved}}", kMaxFrameRate);
  return intersection(any.get(), caps_from_string(open).get());
}

Owned<GstCaps> choose_generator_caps(GstCaps* candidates, const GeneratorPreference& preference) {
  if (preference.system != nullptr)
    require_dynamic_range(*preference.system, preference.variant.dynamic_range);
  Owned<GstCaps> ideal = preference.system != nullptr
                             ? system_caps(*preference.system, preference.variant)
                             : best_system(candidates, preference);
  if (!ideal) ideal = fixate_without_system(candidates, preference.variant);
  // A system that the user set keeps its limited range even as R'G'B', if downstream allows.
  const bool strict =
      preference.system != nullptr && gst_caps_can_intersect(ideal.get(), candidates);
  const Owned<GstCaps> choices =
      intersection(candidates, strict ? ideal.get() : in_any_colour(ideal.get()).get());
  gst_caps_set_simple(ideal.get(), "format", G_TYPE_STRING, "I422_10LE", nullptr);
  const VideoCaps model{ideal.get()};
  const Encoding encoding = model.resolved_colour().encoding;
  const LimitedRangeRule rule =
      preference.system != nullptr ? LimitedRangeRule::always : LimitedRangeRule::in_studio_formats;
  return least_lossy_output(model, encoding, {}, rule, choices.get()).caps;
}

}  // namespace itu
