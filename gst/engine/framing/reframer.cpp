// The side bars are written into the lines once. Each row then overwrites only the part between.
#include "engine/framing/reframer.hpp"

namespace itu {

Reframer::Reframer(const Encoding& encoding, const Framing& framing)
    : layout_{encoding.layout},
      framing_{framing},
      reader_{{layout_, framing.source.size}},
      writer_{{layout_, framing.target.size}},
      black_{framing.target.size.width, kComponentCount},
      lines_{framing.target.size.width, kComponentCount} {
  for (int c = 0; c < kComponentCount; ++c) {
    if (!layout_.has(c)) continue;
    const auto [scale, offset] = encoding.quantization(c);
    const auto code = static_cast<unsigned>((c == kAlpha ? scale : offset).round());
    std::ranges::fill(black_.line(c), to_sample(code, layout_.depth(c)));
    std::ranges::copy(black_.line(c), lines_.line(c).begin());
  }
}

void Reframer::copy(const SourcePlanes& source, const TargetPlanes& target, RowSpan rows) {
  reader_.start(source);
  const Rect& kept = framing_.kept;
  const Rect& placed = framing_.placed;
  writer_.write(rows, target, [&](int c, int y) -> const Sample* {
    const Size from = layout_.size_of(c, {kept.x, kept.y});
    const Size to = layout_.size_of(c, {placed.x, placed.y});
    const Size size = layout_.size_of(c, kept.size);
    if (y < to.height || y >= to.height + size.height) return black_.line(c).data();
    std::ranges::copy(reader_.row(c, y - to.height + from.height).subspan(from.width, size.width),
                      lines_.line(c).begin() + to.width);
    return lines_.line(c).data();
  });
}

}  // namespace itu
