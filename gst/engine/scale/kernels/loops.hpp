// The scale kernels as plain loops, which define their results.
#pragma once

#include <cstring>

#include "engine/scale/kernels/kernels.hpp"

namespace itu::scale_loops {

// With a constant number of taps, the compiler makes each sum from a few vector instructions.
template <int KnownTaps>
[[gnu::always_inline]] inline void columns_of(std::span<Sample> out, const Sample* in,
                                              const ColumnFilter& filter, SumRounding rounding) {
  const int taps = KnownTaps > 0 ? KnownTaps : filter.taps;
  const std::int16_t* weights = filter.weights.data();
  const int* first = filter.first.data();
  constexpr std::size_t kBlock = 64;
  std::array<std::int32_t, kBlock> sums;
  for (std::size_t start = 0; start < out.size(); start += kBlock) {
    const std::size_t count = std::min(kBlock, out.size() - start);
    for (std::size_t x = 0; x < count; ++x, weights += taps) {
      const Sample* samples = in + *first++;
      std::int32_t sum = 0;
#pragma GCC unroll 1
      for (int t = 0; t < taps; ++t) sum += samples[t] * weights[t];
      sums[x] = sum;
    }
    for (std::size_t x = 0; x < count; ++x) out[start + x] = rounding(sums[x]);
  }
}

[[gnu::always_inline]] inline void columns(std::span<Sample> out, const Sample* in,
                                           const ColumnFilter& filter,
                                           const SumRounding& rounding) {
  if (filter.taps == 8) return columns_of<8>(out, in, filter, rounding);
  if (filter.taps == 16) return columns_of<16>(out, in, filter, rounding);
  columns_of<0>(out, in, filter, rounding);
}

inline void rows(std::span<Sample> out, std::span<const Sample* const> rows,
                 const std::int16_t* weights, const SumRounding& rounding) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    std::int32_t sum = 0;
    for (std::size_t t = 0; t < rows.size(); ++t) sum += rows[t][x] * weights[t];
    out[x] = rounding(sum);
  }
}

inline void rounded_rows(std::span<Sample> out, std::span<const Sample* const> rows,
                         const std::int16_t* weights, const SumRounding& rounding) {
  const auto saturated = [](int sum) { return std::clamp<int>(sum, INT16_MIN, INT16_MAX); };
  for (std::size_t x = 0; x < out.size(); ++x) {
    std::array<int, 2> sums{};
    for (std::size_t t = 0; t < rows.size(); ++t)
      sums[t % 2] += (rows[t][x] * weights[t] + (1 << (kProductShift - 1))) >> kProductShift;
    const int sum = saturated(sums[0] + sums[1]);
    out[x] = static_cast<Sample>(std::clamp<int>(saturated(sum + rounding.bias()) >> rounding.shift,
                                                 rounding.low, rounding.high));
  }
}

[[gnu::always_inline]] inline void columns_wide(std::span<double> out, const double* in,
                                                const ColumnWeights<double>& filter) {
  // Four sums side by side fill a vector.
  using Four = double __attribute__((vector_size(32)));
  const double* weights = filter.weights.data();
  for (std::size_t x = 0; x < out.size(); ++x) {
    const double* samples = in + filter.first[x];
    Four sums{};
    for (int t = 0; t < filter.taps; t += 4, weights += 4) {
      Four some;
      Four their_weights;
      std::memcpy(&some, samples + t, sizeof some);
      std::memcpy(&their_weights, weights, sizeof their_weights);
      sums += some * their_weights;
    }
    out[x] = (sums[0] + sums[2]) + (sums[1] + sums[3]);
  }
}

[[gnu::always_inline]] inline void rows_wide(std::span<double> out,
                                             std::span<const double* const> rows,
                                             const double* weights) {
  constexpr std::size_t kBlock = 32;
  for (std::size_t start = 0; start < out.size(); start += kBlock) {
    std::array<double, kBlock> sums{};
    for (std::size_t t = 0; t < rows.size(); ++t) {
      for (std::size_t x = 0; x < kBlock; ++x) sums[x] += rows[t][start + x] * weights[t];
    }
    std::copy_n(sums.begin(), std::min(kBlock, out.size() - start), &out[start]);
  }
}

}  // namespace itu::scale_loops
