// A pop-on caption is sent before it is shown, and stays until it is erased. A cut would therefore
// lose the caption that is on screen, and the start of the next. This finds them, to send them
// again.
#pragma once

#include "common/files.hpp"
#include "elements/caps/timing.hpp"
#include "engine/sdi/ancillary/cdp.hpp"

namespace tool {

struct OpeningCaptions {
  std::vector<itu::Triplet> triplets;  // These are CEA-608 pairs.
  std::vector<std::string> changes;    // Each is a sentence for the user.
};

// `cut` is the time of the first frame that is kept. Throws itu::Error.
OpeningCaptions opening_captions(const InputFile& input, itu::Nanoseconds cut);

}  // namespace tool
