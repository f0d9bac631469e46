// The kernels that move samples between the rows of a picture and lines.
#pragma once

#include <span>

#include "engine/dsp/backend.hpp"
#include "engine/image/packing.hpp"
#include "engine/image/v210.hpp"

namespace itu {

// A row holds whole groups (see packing.hpp). Unlike a line it has no margins, so nothing outside
// it is read or written. Unpacking may write into the margins of its lines.
using Unpack = void(std::span<const std::byte> row, const SampleSlots& slots, WordFormat words);
using Pack = void(std::span<std::byte> row, const CodeSlots& slots, WordFormat words);

// A change of depth and nothing else. The code at the top of 16 bits is rounded to `16 - bits`
// bits.
struct ShiftMap {
  int bits = 0;
  CodeLimits limits;
  [[nodiscard]] constexpr Code half() const { return static_cast<Code>((1 << bits) >> 1); }
};

struct ImageKernels {
  static ImageKernels make(Backend backend);

  // These are indexed by Packing.
  std::array<Kernel<Unpack>, kPackingCount> unpack;
  std::array<Kernel<Pack>, kPackingCount> pack;

  // These spare a pass over a row of UYVP, which is what ST 2110 carries. The row has at least
  // kFewestUyvpPixels. The three components may be rows of a picture, as they need no margins.
  // Codes above 1023 count as 1023.
  static constexpr int kFewestUyvpPixels = 64;
  Kernel<void(std::span<const std::byte> row, const Lines3<Code>& out)> uyvp_to_codes;
  Kernel<void(std::span<std::byte> row, const Lines3<const Code>& in)> uyvp_from_codes;

  // UYVP and v210 have their codes in the same order. The row of v210 has whole groups.
  Kernel<void(std::span<const std::byte> row, std::byte* v210)> uyvp_to_v210;
  Kernel<void(std::span<std::byte> row, const std::byte* v210)> uyvp_from_v210;

  // Multiplies each code of UYVY by four, and clips it. The codes past `width` pixels become zero.
  Kernel<void(std::byte* out, const std::byte* in, std::size_t width, const v210::Limits& limits)>
      uyvy_to_v210;

  // Copies without reading `to` into the cache first. Another thread sees the bytes once this one
  // has released a lock.
  Kernel<void(std::span<std::byte> to, const std::byte* from)> copy_past_cache;

  // These go between a line and its even and odd samples.
  Kernel<void(std::span<Sample> even, Sample* odd, const Sample* pairs)> split;
  Kernel<void(std::span<Sample> pairs, const Sample* even, const Sample* odd)> merge;

  // Rounds samples to codes.
  Kernel<void(std::span<Code> out, const Sample* in, const ShiftMap& map)> shift;

  void set(Packing packing, Backend backend, Unpack* unpacker, Pack* packer) {
    unpack.at(static_cast<std::size_t>(packing)) = {unpacker, backend};
    pack.at(static_cast<std::size_t>(packing)) = {packer, backend};
  }
};

namespace orc {
void install_image(ImageKernels& table);
void install_v210(ImageKernels& table);
}  // namespace orc

namespace highway {
void install_image(ImageKernels& table);
}  // namespace highway

}  // namespace itu
