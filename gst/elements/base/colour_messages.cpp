#include "elements/base/colour_messages.hpp"

namespace itu {
namespace {

std::string tone_map_text(const Conversion& conversion, const Eetf* eetf) {
  const ToneMap method = conversion.options.tone_map;
  if (method == ToneMap::clip)
    return "mapped to SDR by the method clip: light above 203 cd/m2 is clipped";
  if (method != ToneMap::automatic) {
    return formatted(
        "tone-mapped to SDR by BT.2446 method {}{}", method == ToneMap::bt2446a ? "A" : "C",
        eetf != nullptr
            ? formatted(", after its peak of {:g} cd/m2 is brought down to 1000", eetf->source_peak)
            : "");
  }
  return formatted(
      "tone-mapped to SDR by the method auto: mid-tones keep their light, and highlights up to "
      "{:g} cd/m2 roll off into white",
      eetf->source_peak);
}

// Says in one sentence how the dynamic range is changed.
void report_dynamic_range(Element& element, const Conversion& conversion) {
  const LightOptions& options = conversion.options;
  const DynamicRange from = dynamic_range_of(conversion.in.colorimetry.transfer);
  const DynamicRange to = dynamic_range_of(conversion.out.colorimetry.transfer);
  const LightPath path = conversion.light_path();
  const Eetf* eetf = find_operation<Eetf>(path);
  if (conversion.options.table.table || (from == to && eetf == nullptr)) return;
  std::string how;
  if (to == DynamicRange::sdr) {
    how = tone_map_text(conversion, eetf);
  } else if (from == DynamicRange::sdr) {
    how = formatted("mapped into {} by {} light, with its white at 203 cd/m2", name_of(to),
                    options.primaries_mode == PrimariesMode::scene ? "scene" : "display");
  } else {
    how = from == to ? "kept"
                     : formatted("converted to {} for a display of {:g} cd/m2", name_of(to),
                                 options.hlg_peak);
    if (eetf != nullptr)
      how += formatted(", with its peak of {:g} cd/m2 brought down to {:g}", eetf->source_peak,
                       eetf->target_peak);
  }
  const bool guesses_peak =
      from == DynamicRange::pq && options.source_peak == 0 && options.tone_map != ToneMap::clip;
  element.inform(
      "The {} input is {}.{}", name_of(from), how,
      guesses_peak
          ? " Its peak is not known, so 1000 cd/m2 is assumed; set source-peak if that is wrong."
          : "");
}

}  // namespace

void report_colour_guesses(Element& element, const VideoCaps& in, const ResolvedColour& colour,
                           bool site_matters, std::string_view overrides) {
  std::vector<std::string> guesses = colour.guesses;
  if (colour.guessed_site && (site_matters || !guesses.empty())) {
    guesses.push_back("chroma-site " + chroma_site_field(colour.encoding.site));
  }
  if (guesses.empty()) return;
  element.inform(
      "The input's tags do not settle its colour. For {}x{} {} the guess is {}. Tag the "
      "caps or set {} if that is wrong.",
      in.info().width, in.info().height, in.layout().info().name, joined(guesses, ", "), overrides);
}

void report_ignored_tags(Element& element, std::string_view side, const VideoCaps& caps,
                         const ResolvedColour& colour) {
  if (colour.ignored_site) {
    element.inform(
        "The {}put's chroma-site={} is ignored: limited-range 4:2:2 is co-sited. Set "
        "{}-chroma-site of ituconvert if the tag is true.",
        side, gst_structure_get_string(caps.fields(), "chroma-site"), side);
  }
  if (colour.ignored_matrix) {
    element.warn(
        "The matrix given for the {}put does not fit the format {}, so {} is used. Correct the "
        "colorimetry, or {}-matrix of ituconvert.",
        side, caps.layout().info().name, nick_of(colour.encoding.colorimetry.matrix), side);
  }
}

void report_input_colour(Element& element, const VideoCaps& in, const ResolvedColour& colour,
                         const Conversion& conversion) {
  report_colour_guesses(element, in, colour, !conversion.only_repacks(), "the in-* properties");
  report_ignored_tags(element, "in", in, colour);
  report_dynamic_range(element, conversion);
  if (conversion.relabels_primaries()) {
    element.inform(
        "The primaries are relabelled from {} to {} without conversion, as broadcast "
        "practice has it. Set primaries-mode=display to convert them.",
        nick_of(conversion.in.colorimetry.primaries),
        nick_of(conversion.out.colorimetry.primaries));
  }
}

}  // namespace itu
