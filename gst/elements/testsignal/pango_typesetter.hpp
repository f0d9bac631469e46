// Sets text in any script through Pango, with the fonts of the machine.
#pragma once

#include "engine/testsignal/typesetter.hpp"

namespace itu {

// Returns null in a build without Pango.
Typesetter pango_typesetter();

}  // namespace itu
