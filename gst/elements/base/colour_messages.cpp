#include "elements/base/colour_messages.hpp"

namespace itu {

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
  if (conversion.relabels_primaries()) {
    element.inform(
        "The primaries are relabelled from {} to {} without conversion, as broadcast "
        "practice has it. Set primaries-mode=display to convert them.",
        nick_of(conversion.in.colorimetry.primaries),
        nick_of(conversion.out.colorimetry.primaries));
  }
}

}  // namespace itu
