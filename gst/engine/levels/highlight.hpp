// Paints marked pixels a legal magenta.
#pragma once

#include "engine/levels/row_cache.hpp"

namespace itu {

// Subsampled chroma is painted where it is nearest to a marked pixel. The sheet must be started.
void highlight(RowCache& cache, const LevelModel& gauge, const Marks& marks);

}  // namespace itu
