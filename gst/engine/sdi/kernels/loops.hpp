// The raster kernels that are written as plain loops, which the compiler vectorises. Each has an
// inner function with __restrict parameters, which promise that its output overlaps no input.
#pragma once

#include "engine/sdi/kernels/kernels.hpp"

namespace itu::raster_loops {

[[gnu::always_inline]] inline bool multiplex_to(Code* __restrict words, std::size_t pairs,
                                                Lines3<const Sample> in) {
  Code clipped = 0;
  const auto word = [&clipped](Sample sample) {
    const auto code = static_cast<Sample>((sample >> 6) + 512);
    const Sample raised = code > 4 ? code : Sample{4};
    const Sample safe = raised < 1019 ? raised : Sample{1019};
    clipped |= safe ^ code;
    return static_cast<Code>(safe);
  };
  for (std::size_t i = 0; i < pairs; ++i) {
    words[4 * i] = word(in[1][i]);
    words[4 * i + 1] = word(in[0][2 * i]);
    words[4 * i + 2] = word(in[2][i]);
    words[4 * i + 3] = word(in[0][2 * i + 1]);
  }
  return clipped != 0;
}

[[gnu::always_inline]] inline bool multiplex(std::span<Code> words,
                                             const Lines3<const Sample>& in) {
  return multiplex_to(words.data(), words.size() / 4, in);
}

[[gnu::always_inline]] inline void demultiplex_to(Sample* __restrict luma, Sample* __restrict cb,
                                                  Sample* __restrict cr,
                                                  std::span<const Code> words, CodeLimits limits) {
  const Sample low = to_sample(limits.low, 10);
  const Sample high = to_sample(limits.high, 10);
  const auto sample = [=](Code word) {
    const auto value = static_cast<Sample>(word << 6 ^ 0x8000);
    const Sample raised = value > low ? value : low;
    return raised < high ? raised : high;
  };
  for (std::size_t i = 0; i < words.size() / 4; ++i) {
    cb[i] = sample(words[4 * i]);
    luma[2 * i] = sample(words[4 * i + 1]);
    cr[i] = sample(words[4 * i + 2]);
    luma[2 * i + 1] = sample(words[4 * i + 3]);
  }
}

[[gnu::always_inline]] inline void demultiplex(const Lines3<Sample>& out,
                                               std::span<const Code> words, CodeLimits limits) {
  demultiplex_to(out[0], out[1], out[2], words, limits);
}

[[gnu::always_inline]] inline void fold_to(Code* __restrict out, std::ptrdiff_t count,
                                           const Code* __restrict in) {
  for (std::ptrdiff_t i = 0; i < count; ++i)
    out[i] = in[i] ^ out[i - kCrcFoldLags[0]] ^ out[i - kCrcFoldLags[1]] ^ out[i - kCrcFoldLags[2]];
}

[[gnu::always_inline]] inline void crc_fold(std::span<Code> out, const Code* in) {
  fold_to(out.data(), std::ssize(out), in);
}

// The table of these loops, compiled by ForBaseline or ForThisTarget.
template <template <auto> class Compiled>
RasterKernels table() {
  return {Compiled<multiplex>::run, Compiled<demultiplex>::run, Compiled<crc_fold>::run};
}

}  // namespace itu::raster_loops
