// The line CRC of a digital raster. Each stream has its own, with the polynomial x^18 + x^5 + x^4 +
// 1. It covers the active words of a line, and the EAV and number of the next.
#pragma once

#include <vector>

#include "engine/sdi/kernels/kernels.hpp"
#include "engine/sdi/raster/layout.hpp"

namespace itu {

class LineCrc {
 public:
  // Starts a new CRC over the active words of both streams. There must be at least 240 words.
  void start_with_active_words(std::span<const Code> words);

  // Ends the CRC with the next line's header. Returns the four CRC words in the order of the line.
  [[nodiscard]] std::array<Code, 2 * kStreams> crc_words(
      std::span<const Code, kCrcStart> header) const;

 private:
  const RasterKernels* kernels_ = &kernels_of<RasterKernels>();
  std::vector<Code> quotient_;
  std::array<std::uint32_t, kStreams> registers_{};
};

}  // namespace itu
