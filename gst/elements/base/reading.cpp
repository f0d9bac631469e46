#include "elements/base/reading.hpp"

namespace itu {

void report_guesses(Element& element, const VideoCaps& in, const ResolvedColour& reading,
                    bool site_matters, std::string_view overrides) {
  std::vector<std::string> guesses = reading.guesses;
  if (reading.guessed_site && (site_matters || !guesses.empty())) {
    guesses.push_back("chroma-site " + chroma_site_field(reading.encoding.site));
  }
  if (guesses.empty()) return;
  element.inform(
      formatted("The input's tags do not settle its colour. For {}x{} {} the guess is {}. Tag the "
                "caps or set {} if that is wrong.",
                in.info().width, in.info().height, in.layout().info().name, joined(guesses, ", "),
                overrides));
}

void report_ignored(Element& element, std::string_view side, const VideoCaps& caps,
                    const ResolvedColour& reading) {
  if (reading.ignored_site) {
    element.inform(
        formatted("The {}put's chroma-site={} is ignored: limited-range 4:2:2 is co-sited. Set "
                  "{}-chroma-site of ituconvert if the tag is true.",
                  side, gst_structure_get_string(caps.fields(), "chroma-site"), side));
  }
  if (reading.ignored_matrix) {
    element.warn(formatted(
        "The matrix given for the {}put does not fit the format {}, so {} is used. Correct the "
        "colorimetry, or {}-matrix of ituconvert.",
        side, caps.layout().info().name, nick_of(reading.encoding.colorimetry.matrix), side));
  }
}

}  // namespace itu
