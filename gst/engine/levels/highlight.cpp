// The paint has R' and B' at 90%, and G' at 10%.
#include "engine/levels/highlight.hpp"

#include "engine/standard/ycbcr.hpp"

namespace itu {

void highlight(RowCache& cache, const LevelModel& model, const PixelMask& marks) {
  const Encoding& encoding = model.encoding();
  const Vector3<Rational> signal = encoding_matrix(encoding.colorimetry.matrix) *
                                   Vector3<Rational>{Rational{9, 10}, {1, 10}, {9, 10}};
  cache.load_near(marks, RowCache::kGroupRows);
  for (int c = 0; c < model.components(); ++c) {
    const auto [scale, offset] = encoding.quantization(c);
    const Sample paint = to_sample(static_cast<unsigned>((scale * signal[c] + offset).round()),
                                   encoding.layout.depth(c));
    for (int y = 0; y < model.size().height; ++y) {
      if (!marks.any(y)) continue;
      const int row = c == 0 ? y : model.rows_of(y).nearest();
      const std::span<Sample> line = cache.line(c, row);
      for_each_mark(marks.row(y),
                    [&](int x) { line[c == 0 ? x : model.columns_of(x).nearest()] = paint; });
      cache.mark_changed(c, row);
    }
  }
}

}  // namespace itu
