// Demultiplexes rows into the output's pixel format, and copies rows for concealment.
#include "engine/sdi/raster/picture_writer.hpp"

#include <cstring>

#include "engine/sdi/raster/layout.hpp"

namespace itu {

PictureWriter::PictureWriter(const FrameLayout& frame)
    : frame_{frame}, writer_{frame}, lines_{frame.size.width, 3} {}

void PictureWriter::put_row(int row, std::span<const Code> words, const TargetPlanes& picture) {
  // Rounding to 8 bits must not give 0 or 255, which are reserved for timing references.
  const CodeLimits limits = frame_.layout.depth(0) == 8 ? CodeLimits{4, 1016} : CodeLimits{0, 1023};
  kernels_.demultiplex({lines_.line(0).data(), lines_.line(1).data(), lines_.line(2).data()}, words,
                       limits);
  writer_.write({row, row + 1}, picture,
                [&](int c, int /*row*/) -> const Sample* { return lines_.line(c).data(); });
}

void PictureWriter::copy_row(const SourcePlanes& from, int from_row, const TargetPlanes& to,
                             int row) const {
  for (int plane = 0; plane < static_cast<int>(frame_.layout.info().n_planes); ++plane) {
    std::memcpy(to.row(plane, row), from.row(plane, from_row),
                frame_.layout.plane_bytes(plane, frame_.size).width);
  }
}

void PictureWriter::conceal(const std::vector<bool>& valid_rows,
                            const std::optional<SourcePlanes>& before,
                            const TargetPlanes& picture) {
  for (int row = 0; row < frame_.size.height; ++row) {
    if (valid_rows[row]) continue;
    if (before) {
      copy_row(*before, row, picture, row);
    } else if (row > 0) {
      copy_row(as_source(picture), row - 1, picture, row);
    } else {
      std::vector<Code> black(std::size_t{kStreams} * frame_.size.width);
      fill_with_blanking(black);
      put_row(row, black, picture);
    }
  }
}

}  // namespace itu
