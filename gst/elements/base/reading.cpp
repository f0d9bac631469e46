#include "elements/base/reading.hpp"

namespace itu {

void report_guesses(Element& element, const VideoCaps& in, const Interpretation& reading,
                    bool site_matters, std::string_view overrides) {
  std::vector<std::string> guesses = reading.guesses;
  if (reading.guessed_site && (site_matters || !guesses.empty())) {
    guesses.push_back("chroma-site " + chroma_site_field(reading.encoding.site));
  }
  if (guesses.empty()) return;
  element.inform(text("The input's tags do not settle its colour. For ", in.info().width, "x",
                      in.info().height, " ", in.layout().info().name, " the guess is ",
                      joined(guesses, ", "), ". Tag the caps or set ", overrides,
                      " if that is wrong."));
}

void report_ignored(Element& element, std::string_view side, const VideoCaps& caps,
                    const Interpretation& reading) {
  if (reading.ignored_site) {
    element.inform(text(
        "The ", side, "put's chroma-site=", gst_structure_get_string(caps.fields(), "chroma-site"),
        " is ignored: limited-range 4:2:2 is co-sited. Set ", side,
        "-chroma-site of ituconvert if the tag is true."));
  }
  if (reading.ignored_matrix) {
    element.warn(text("The matrix given for the ", side, "put does not fit the format ",
                      caps.layout().info().name, ", so ",
                      nick_of(reading.encoding.colorimetry.matrix),
                      " is used. Correct the colorimetry, or ", side, "-matrix of ituconvert."));
  }
}

}  // namespace itu
