// Paints marked pixels a legal magenta, to show where a picture is illegal.
#pragma once

#include "engine/levels/row_cache.hpp"

namespace itu {

// With subsampled chroma, this paints the sample nearest to each marked pixel. The caller calls
// `cache.start()` before, and `cache.store()` afterwards.
void highlight(RowCache& cache, const LevelModel& model, const PixelMask& marks);

}  // namespace itu
