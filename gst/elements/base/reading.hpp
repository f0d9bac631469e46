// Tells the application how tags were read.
#pragma once

#include "elements/base/element.hpp"
#include "elements/caps/video_caps.hpp"

namespace itu {

// `overrides` is how this element's user can overrule a tag, as in "the in-* properties".
void report_guesses(Element& element, const VideoCaps& in, const ResolvedColour& reading,
                    bool site_matters, std::string_view overrides);

// `side` is "in" or "out".
void report_ignored(Element& element, std::string_view side, const VideoCaps& caps,
                    const ResolvedColour& reading);

}  // namespace itu
