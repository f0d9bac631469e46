#include "elements/caps/hdr_metadata.hpp"

#include <algorithm>
#include <cmath>

#include "elements/caps/fields.hpp"
#include "elements/wrappers/owned.hpp"
#include "engine/standard/primaries.hpp"

namespace itu {
namespace {

// GStreamer's parsers print a critical warning for some malformed strings.
const char* numbers_field(const GstStructure* fields, const char* name, const char* pattern) {
  const char* text = gst_structure_get_string(fields, name);
  return text != nullptr &&
                 g_regex_match_simple(pattern, text, G_REGEX_RAW, static_cast<GRegexMatchFlags>(0))
             ? text
             : nullptr;
}

GstVideoMasteringDisplayInfo display_of(Primaries primaries) {
  const auto point = [](Chromaticity c) {
    return GstVideoMasteringDisplayInfoCoordinates{
        static_cast<guint16>(std::lround(c.x * kChromaticitySteps)),
        static_cast<guint16>(std::lround(c.y * kChromaticitySteps))};
  };
  const Gamut corners = gamut(primaries);
  return {{point(corners.red), point(corners.green), point(corners.blue)},
          point(corners.white),
          0,
          0,
          {}};
}

guint32 in_mastering_steps(Luminance light) {
  return static_cast<guint32>(std::lround(light * kMasteringSteps));
}

}  // namespace

HdrMetadata HdrMetadata::of(const GstStructure* fields) {
  HdrMetadata found;
  const char* display = numbers_field(fields, kMasteringField, R"(^\d+(:\d+){9}\z)");
  const char* levels = numbers_field(fields, kLightLevelField, R"(^\d+:\d+\z)");
  if (display != nullptr)
    gst_video_mastering_display_info_from_string(&found.display.emplace(), display);
  if (levels != nullptr) gst_video_content_light_level_from_string(&found.levels.emplace(), levels);
  return found;
}

Luminance HdrMetadata::peak() const {
  // No master is made on a dimmer display. Such a figure was written in the wrong unit.
  constexpr Luminance kDimmestDisplay = 48;
  Luminance found = levels ? levels->max_content_light_level : 0;
  if (found == 0 && display &&
      display->max_display_mastering_luminance >= in_mastering_steps(kDimmestDisplay))
    found = static_cast<double>(display->max_display_mastering_luminance) / kMasteringSteps;
  return std::min(found, pq::kPeak);
}

HdrMetadata HdrMetadata::after(const Conversion& conversion) const {
  const Colorimetry& from = conversion.in.colorimetry;
  const Colorimetry& to = conversion.out.colorimetry;
  const LightPath path = conversion.light_path();
  if (path.empty()) return *this;
  if (conversion.options.table.table || !is_high_dynamic_range(from.transfer) ||
      !is_high_dynamic_range(to.transfer))
    return {};

  HdrMetadata result = *this;
  // The levels are those of the largest channel, so they depend on the primaries.
  if (find_operation<GamutMatrix>(path) != nullptr) result.levels.reset();
  if (from.transfer == Transfer::hlg && to.transfer == Transfer::pq) {
    // PQ has the light of the display that HLG was rendered for.
    const Luminance peak = conversion.options.hlg_peak;
    if (peak != kNominalHlgPeak) result.levels.reset();
    if (!result.display) result.display = display_of(to.primaries);
    result.display->max_display_mastering_luminance = in_mastering_steps(peak);
  }
  if (const auto* eetf = find_operation<Eetf>(path)) {
    const auto lower = []<class Level>(Level& level, double bound) {
      level = static_cast<Level>(std::min<double>(level, bound));
    };
    if (result.display)
      lower(result.display->max_display_mastering_luminance, in_mastering_steps(eetf->target_peak));
    if (result.levels) lower(result.levels->max_content_light_level, std::ceil(eetf->target_peak));
    if (result.levels)
      lower(result.levels->max_frame_average_light_level, std::ceil(eetf->target_peak));
  }
  return result;
}

void HdrMetadata::add_to(GstStructure* fields) const {
  if (display && !gst_structure_has_field(fields, kMasteringField))
    set_caps_field(fields, kMasteringField,
                   take_string(gst_video_mastering_display_info_to_string(&*display)).c_str());
  if (levels && !gst_structure_has_field(fields, kLightLevelField))
    set_caps_field(fields, kLightLevelField,
                   take_string(gst_video_content_light_level_to_string(&*levels)).c_str());
}

void take_peaks_from_caps(Conversion& conversion, const HdrMetadata& input,
                          const HdrMetadata& required) {
  LightOptions& options = conversion.options;
  const Transfer source = conversion.in.colorimetry.transfer;
  if (options.source_peak == 0 && source == Transfer::pq) options.source_peak = input.peak();
  // Downstream asks for no change if it repeats the input's figure, or tags video that has none.
  HdrMetadata same_fields = input;
  if (!required.display) same_fields.display.reset();
  if (!required.levels) same_fields.levels.reset();
  if (source == Transfer::hlg || (options.source_peak > 0 && required.peak() != same_fields.peak()))
    options.target_peak = required.peak();
}

}  // namespace itu
