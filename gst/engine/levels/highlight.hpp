// Paints marked pixels a legal magenta.
#pragma once

#include "engine/levels/sheet.hpp"

namespace itu {

// Subsampled chroma is painted where it is nearest to a marked pixel. The sheet must be started.
void highlight(Sheet& sheet, const Gauge& gauge, const Marks& marks);

}  // namespace itu
