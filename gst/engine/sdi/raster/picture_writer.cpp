#include "engine/sdi/raster/picture_writer.hpp"

#include <cstring>

#include "engine/sdi/raster/layout.hpp"

namespace itu {

PictureWriter::PictureWriter(const FrameLayout& form)
    : form_{form}, writer_{form}, lines_{form.size.width, 3} {}

void PictureWriter::put_row(int row, std::span<const Code> words, const TargetPlanes& picture) {
  // Rounding to 8 bits must not make a timing code.
  const CodeLimits limits = form_.layout.depth(0) == 8 ? CodeLimits{4, 1016} : CodeLimits{0, 1023};
  kernels_.demultiplex({lines_.line(0).data(), lines_.line(1).data(), lines_.line(2).data()}, words,
                       limits);
  writer_.write({row, row + 1}, picture,
                [&](int c, int /*row*/) -> const Sample* { return lines_.line(c).data(); });
}

void PictureWriter::copy_row(const SourcePlanes& from, int from_row, const TargetPlanes& to,
                             int row) const {
  for (int plane = 0; plane < static_cast<int>(form_.layout.info().n_planes); ++plane) {
    std::memcpy(to.row(plane, row), from.row(plane, from_row),
                form_.layout.plane_bytes(plane, form_.size).width);
  }
}

void PictureWriter::conceal(const std::vector<bool>& valid_rows,
                            const std::optional<SourcePlanes>& before,
                            const TargetPlanes& picture) {
  for (int row = 0; row < form_.size.height; ++row) {
    if (valid_rows[row]) continue;
    if (before) {
      copy_row(*before, row, picture, row);
    } else if (row > 0) {
      copy_row(as_source(picture), row - 1, picture, row);
    } else {
      std::vector<Code> black;
      while (std::ssize(black) < kStreams * form_.size.width)
        black.push_back(kBlanking.at(black.size() % kStreams));
      put_row(row, black, picture);
    }
  }
}

}  // namespace itu
