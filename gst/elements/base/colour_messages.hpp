// Tells the application which colour tags were guessed or ignored.
#pragma once

#include "elements/base/element.hpp"
#include "elements/caps/video_caps.hpp"
#include "engine/convert/conversion.hpp"

namespace itu {

// `overrides` tells the user how to overrule the guess, as in "the in-* properties". A guess of
// only the chroma site is reported only if `site_matters`.
void report_colour_guesses(Element& element, const VideoCaps& in, const ResolvedColour& colour,
                           bool site_matters, std::string_view overrides);

// `side` is "in" or "out".
void report_ignored_tags(Element& element, std::string_view side, const VideoCaps& caps,
                         const ResolvedColour& colour);

// Reports both of those for the input of a conversion, a change of dynamic range, and primaries
// that it only relabels.
void report_input_colour(Element& element, const VideoCaps& in, const ResolvedColour& colour,
                         const Conversion& conversion);

}  // namespace itu
