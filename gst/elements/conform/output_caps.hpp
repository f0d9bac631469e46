// Chooses the system and the caps that ituconform makes.
#pragma once

#include "elements/conform/route.hpp"

namespace itu {

// These are the caps of one system, or with a null `system` of any, in every format that can be
// made.
Owned<GstCaps> conformed_caps(const System* system, Aspect aspect);

struct ConformedOutput {
  const System* system = nullptr;
  SystemVariant variant;
  Owned<GstCaps> caps;
};

// `source` is the element's source pad. system=auto keeps the `current` system while downstream
// allows it, so that a change of input does not disturb downstream. Throws Error if downstream
// takes nothing.
ConformedOutput choose_conformed_output(const VideoCaps& in, const ConformValues& values,
                                        GstPad* source, const System* current);

// Returns the output's caps with each other field of the input that the route leaves true, such as
// the multiview mode, and with the HDR metadata that is true after it.
Owned<GstCaps> with_kept_fields(const VideoCaps& out, const VideoCaps& in, const Route& route);

}  // namespace itu
