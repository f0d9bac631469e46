// The light kernels of kernels.hpp.
#if defined(ITU_LIGHT_LOOPS) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_LIGHT_LOOPS
#undef ITU_LIGHT_LOOPS
#else
#define ITU_LIGHT_LOOPS
#endif

#include "engine/convert/light/operations-inl.hpp"

namespace ITU_LIGHT_NAMESPACE {  // NOLINT(modernize-concat-nested-namespaces)

template <class Real>
ITU_LIGHT_INLINE void decode_matrix(const SignalReading& how, const Lanes<Real>& first,
                                    const Lanes<Real>& second, const Lanes<Real>& third,
                                    const Matrix3<Real>& m, Pixels<Real>& pixels, std::size_t x) {
  const Lanes<Real> luma = first * m[0][0];
  pixels.set(0, x, how.is_rgb ? luma : mul_add(third, m[0][2], luma));
  pixels.set(
      1, x,
      how.is_rgb ? second * m[1][1] : mul_add(third, m[1][2], mul_add(second, m[1][1], luma)));
  pixels.set(2, x, how.is_rgb ? third * m[2][2] : mul_add(second, m[2][1], luma));
}

ITU_LIGHT_INLINE void read_narrow(const SignalReading& how, const Lines3<const Sample>& lines,
                                  PixelBlock<float>& block) {
  const SignalReading own = how;
  const Lines3<const Sample> in = lines;
  const auto m = how.to_signal.as<float>();
  const Vector3<float> black = narrowed<float>(how.black);
  Pixels pixels{block};
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
    decode_matrix(own, load_samples(in[0] + x) - black[0], load_samples(in[1] + x) - black[1],
                  load_samples(in[2] + x) - black[2], m, pixels, x);
}

// Chroma is the sample itself for an even pixel, and the mean of two for an odd one.
ITU_LIGHT_INLINE void read_pairs(const SignalReading& how, const Lines3<const Sample>& lines,
                                 PixelBlock<float>& block) {
  const Lines3<const Sample> in = lines;
  auto even = how.to_signal.as<float>();
  even[0][0] /= 65536;
  auto odd = even;
  for (int i = 0; i < 6; ++i) odd[i / 2][i % 2 + 1] /= 2;
  const auto black = static_cast<float>(how.black[0] * 65536);
  const SignalReading ycbcr;
  Pixels pixels{block};
  const std::size_t pairs = pixels.count / 2;
  for (std::size_t x = 0; x < pairs; x += pixels.kStep) {
    const Lanes<float> cb = load_samples(in[1] + x);
    const Lanes<float> cr = load_samples(in[2] + x);
    decode_matrix(ycbcr, as_float(shifted_left<16>(load_pairs(in[0] + 2 * x))) - black, cb, cr,
                  even, pixels, x);
    decode_matrix(ycbcr, as_float(load_pairs(in[0] + 2 * x) & -65536) - black,
                  cb + load_samples(in[1] + x + 1), cr + load_samples(in[2] + x + 1), odd, pixels,
                  pairs + x);
  }
}

// A wide sample has more bits than a float, so black is taken off before it is narrowed.
template <class Real>
ITU_LIGHT_INLINE void read_wide(const SignalReading& how, const Lines3<const WideSample>& in,
                                PixelBlock<Real>& block) {
  const SignalReading own = how;
  const auto m = how.to_signal.as<Real>();
  Pixels pixels{block};
  for (int c = 0; c < 3; ++c) {
    const WideSample* __restrict line = in[c];
    for (std::size_t x = 0; x < pixels.count; ++x)
      block.channels[c][x] = Real(line[x] - own.black[c]);
  }
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
    decode_matrix(own, pixels.get(0, x), pixels.get(1, x), pixels.get(2, x), m, pixels, x);
}

// std::visit would call through a table, which cannot be inlined.
template <class Real, class... Kinds>
ITU_LIGHT_INLINE void run_any(const std::variant<Kinds...>& operation, Pixels<Real>& pixels) {
  (void)((std::holds_alternative<Kinds>(operation) &&
          (run(*std::get_if<Kinds>(&operation), pixels), true)) ||
         ...);
}

template <class Real>
ITU_LIGHT_INLINE bool operate(const LightPath& path, PixelBlock<Real>& block) {
  Pixels pixels{block};
  for (const LightOperation& operation : path) run_any(operation, pixels);
  return pixels.has_negative_margin();
}

template <class Real>
ITU_LIGHT_INLINE void subtract(const PixelBlock<Real>& before, PixelBlock<Real>& after,
                               bool keeps_greys) {
  const auto& was = before.channels;
  const Real least = keeps_greys ? 0 : -1;
  Pixels pixels{after};
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    const Lanes<Real> colour = magnitude(load(&was[0][x]) - load(&was[1][x])) +
                               magnitude(load(&was[2][x]) - load(&was[1][x]));
    for (int c = 0; c < 3; ++c)
      pixels.set(c, x, if_greater(colour, least, pixels.get(c, x) - load(&was[c][x]), 0));
  }
}

template <class Real, class Out>
ITU_LIGHT_INLINE void write(const ResultWriting& how, PixelBlock<Real>& block,
                            const Lines3<Out>& out) {
  const Pixels pixels{block};
  for (int c = 0; c < 3; ++c) {
    const Vector3<Real> row = narrowed<Real>(how.matrix[c]);
    const auto offset = Real(how.offsets[c]);
    const Sample mask = how.masks[c];
    const double limit = how.limit;
    Out* const line = out[c];
    for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
      if constexpr (kIsFloat<Real>) {
        store_samples(pixels.weighed(row, x, offset), mask, line + x);
      } else {
        store(within(pixels.weighed(row, x, offset), -limit, limit - 1) + kRounder<double> -
                  kRounder<double>,
              line + x);
      }
    }
  }
}

ITU_LIGHT_INLINE void write_pairs(const ResultWriting& how, PixelBlock<float>& block,
                                  const Lines3<Sample>& out) {
  const Pixels pixels{block};
  const std::size_t pairs = pixels.count / 2;
  for (int c = 0; c < 3; ++c) {
    const Vector3<float> row = narrowed<float>(how.matrix[c]);
    const auto offset = static_cast<float>(how.offsets[c]);
    const Sample mask = how.masks[c];
    Sample* const line = out[c];
    for (std::size_t x = 0; c == 0 && x < pairs; x += pixels.kStep)
      store_pairs(pixels.weighed(row, x, offset), pixels.weighed(row, pairs + x, offset),
                  line + 2 * x);
    for (std::size_t x = 0; c > 0 && x < pairs; x += pixels.kStep)
      store_samples(pixels.weighed(row, x, offset), mask, line + x);
  }
}

// `For` compiles a loop for an instruction set.
template <template <auto> class For>
FloatLightSteps float_steps(Backend backend) {
  return {{{For<read_wide<float>>::run, backend},
           {For<operate<float>>::run, backend},
           {For<subtract<float>>::run, backend},
           {For<write<float, Sample>>::run, backend}},
          {For<read_narrow>::run, backend},
          {For<read_pairs>::run, backend},
          {For<write_pairs>::run, backend}};
}

template <template <auto> class For>
LightSteps<double, WideSample> double_steps(Backend backend) {
  return {{For<read_wide<double>>::run, backend},
          {For<operate<double>>::run, backend},
          {For<subtract<double>>::run, backend},
          {For<write<double, WideSample>>::run, backend}};
}

}  // namespace ITU_LIGHT_NAMESPACE

#endif
