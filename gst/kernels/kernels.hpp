// The table of line kernels. The scalar back end fills it; each other back end overwrites what it
// does faster. Every back end gives the same bits.
//
// A span gives the number of elements to produce, and nothing beyond it is written. Bare pointers
// are lines (see line.hpp) with at least as many elements as that takes.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "kernels/affine_map.hpp"
#include "kernels/fields.hpp"
#include "kernels/fused.hpp"
#include "kernels/levels.hpp"
#include "kernels/light_map.hpp"
#include "kernels/line.hpp"
#include "kernels/packing.hpp"
#include "kernels/raster.hpp"

namespace itu {

enum class Backend { scalar, orc, highway };

std::string_view name_of(Backend backend);

// The one that GST_ITU_BACKEND names, or else the fastest. Throws Refusal on a name it lacks.
Backend chosen_backend();

// False where a policy forbids code that is made at run time. ORC is then left out.
bool may_execute_memory();

template <class Signature>
struct Kernel {
  Signature* run = nullptr;
  Backend backend = Backend::scalar;
};

// Rows are whole groups. A row is not a line: nothing outside it is read or written.
// Unpacking may write into the lines' margins.
using Unpack = void(std::span<const std::byte> row, const SampleSlots& slots, WordFormat words);
using Pack = void(std::span<std::byte> row, const CodeSlots& slots, WordFormat words);

// See fused.hpp. One back end has all of them or none.
struct FusedKernels {
  Backend backend = Backend::scalar;
  // From words.
  void (*rescale)(std::span<Code> out, Source in, const NarrowMap& map) = nullptr;
  // The two maps have the same limits.
  void (*chroma_matrix)(std::span<Code> cb, Code* cr, const Sources& in,
                        const std::array<NarrowMap, 2>& maps) = nullptr;
  // Adds the map of the doubled chroma to luma's code, and then clips. Bytes give bytes, and the
  // other forms give words.
  void (*luma_matrix)(std::span<std::byte> out, const Sources& in, const NarrowMap& map) = nullptr;
  void (*to_rgb32)(std::span<std::byte> row, const Sources& in, const ToRgb32& to) = nullptr;
  void (*from_rgb32)(std::span<Code> luma, Code* cb, Code* cr, const std::byte* row,
                     const FromRgb32& from) = nullptr;
};

struct Kernels {
  std::array<Kernel<Unpack>, kPackingCount> unpack;
  std::array<Kernel<Pack>, kPackingCount> pack;

  // Between a line and its even and odd samples.
  Kernel<void(std::span<Sample> even, Sample* odd, const Sample* pairs)> split;
  Kernel<void(std::span<Sample> pairs, const Sample* even, const Sample* odd)> merge;

  // The two usual filters, whole: the mean of neighbours up, to an even length, and 1 2 1 down.
  // They need one and two zero low bits.
  Kernel<void(std::span<Sample> out, const Sample* in)> double_cosited;
  Kernel<void(std::span<Sample> out, const Sample* in)> halve_cosited;

  // The weighted sum over 2^bits. Up to eight weights are positive and total 2^bits, and the
  // samples' lowest `bits` bits are zero, so the result is exact.
  Kernel<void(std::span<Sample> out, std::span<const Tap<Sample>> taps, int bits)> mix;

  Kernel<void(std::span<WideSample> out, const Sample* in)> widen;
  // The weighted sum, undivided.
  Kernel<void(std::span<WideSample> out, std::span<const Tap<WideSample>> taps)> mix_wide;

  Kernel<void(std::span<Code> out, const Sample* in, const ShiftMap& map)> shift;
  using Affine = void(std::span<Code> out, const TermLines<Sample>& in, const NarrowMap& map);
  Kernel<Affine> affine;
  Kernel<Affine> affine_doubling;
  Kernel<void(std::span<Code> out, const TermLines<WideSample>& in, const WideMap& map)>
      affine_wide;

  // Rounds half up, and clips. A value within 2^-33 of a half counts as one, which absorbs the
  // error of the arithmetic that made it.
  Kernel<void(std::span<Code> out, const double* in, CodeLimits limits)> round;

  // `light` serves results of up to 10 bits whose corrections fit a Sample.
  template <class T>
  using Light = void(const LightMap& map, const Lines3<const T>& in, const Lines3<T>& corrections,
                     std::size_t width);
  Kernel<Light<Sample>> light;
  Kernel<Light<WideSample>> light_wide;

  FusedKernels fused;
  LevelKernels levels;
  FieldKernels fields;
  RasterKernels raster;
};

// For the widest vectors that Highway reports at the time. kernels_of() keeps the first result.
Kernels make_kernels(Backend backend);
const Kernels& kernels_of(Backend backend);

}  // namespace itu
