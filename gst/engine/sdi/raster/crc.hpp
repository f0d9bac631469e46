// The CRC of each of a line's two streams: x^18 + x^5 + x^4 + 1.
#pragma once

#include <vector>

#include "engine/sdi/kernels/kernels.hpp"
#include "engine/sdi/raster/layout.hpp"

namespace itu {

class LineCrc {
 public:
  // Starts again from the active words of a line, of which there are at least 240.
  void take_picture(std::span<const Code> words);

  // The CRC words of the next line, as they lie there, given its EAV and number.
  [[nodiscard]] std::array<Code, 2 * kStreams> words_after(
      std::span<const Code, kCrcAt> head) const;

 private:
  const RasterKernels* kernels_ = &kernels_of<RasterKernels>();
  std::vector<Code> quotient_;
  std::array<std::uint32_t, kStreams> registers_{};
};

}  // namespace itu
