// Keeps an element that accepts many systems from changing the output of a mixer before it.
#pragma once

#include "elements/wrappers/owned.hpp"

namespace itu {

// A mixer such as compositor can make any size and rate, and takes the first structure that it is
// offered. If a mixer feeds `sink`, this sorts `systems` so that the first is the nearest to what
// the mixer would make unaided. Otherwise it keeps their order.
Owned<GstCaps> sorted_for_mixer(Owned<GstCaps> systems, GstPad* sink);

}  // namespace itu
