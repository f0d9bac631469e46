// The kernels of the scaler: a horizontal and a vertical filter, each in 16 bits and in doubles.
#pragma once

#include <algorithm>

#include "engine/dsp/backend.hpp"
#include "engine/scale/kernels/column_weights.hpp"

namespace itu {

// From a 32-bit weighted sum to 16 bits. The defaults suit a result that is filtered again. With an
// offset and limits, the result is a code value.
struct SumRounding {
  int shift = 1;
  std::int16_t offset = 0;
  std::int16_t low = INT16_MIN;
  std::int16_t high = INT16_MAX;

  [[nodiscard]] constexpr bool makes_codes() const { return high != INT16_MAX; }
  [[nodiscard]] constexpr std::int32_t half() const { return (1 << shift) >> 1; }
  // Added before the shift, this both rounds and gives the offset.
  [[nodiscard]] constexpr std::int32_t bias() const { return half() + (offset << shift); }
  [[nodiscard]] constexpr Sample operator()(std::int32_t sum) const {
    const int scaled = std::clamp<int>((sum + half()) >> shift, INT16_MIN, INT16_MAX);
    return static_cast<Sample>(std::clamp<int>(scaled + offset, low, high));
  }
};

// The kernel rounded_rows divides each product by 2 to this power, before it adds them.
inline constexpr int kProductShift = 15;

struct ScaleKernels {
  static ScaleKernels make(Backend backend);

  // In these two, the caller makes sure that no sum overflows 32 bits. The number of rows is even.
  Kernel<void(std::span<Sample> out, const Sample* in, const ColumnFilter& filter,
              const SumRounding& rounding)>
      columns;
  Kernel<void(std::span<Sample> out, std::span<const Sample* const> rows,
              const std::int16_t* weights, const SumRounding& rounding)>
      rows;
  // This is faster and less accurate, because it keeps its sums in 16 bits. It rounds each product.
  // The products of the even rows and of the odd rows have a sum each, which must not overflow. The
  // later additions saturate. It takes any number of rows. The rounding's offset, shifted up, must
  // fit 16 bits too.
  Kernel<void(std::span<Sample> out, std::span<const Sample* const> rows,
              const std::int16_t* weights, const SumRounding& rounding)>
      rounded_rows;

  // These add their products in a fixed order, and without fused multiply-add.
  Kernel<void(std::span<double> out, const double* in, const ColumnWeights<double>& filter)>
      columns_wide;
  Kernel<void(std::span<double> out, std::span<const double* const> rows, const double* weights)>
      rows_wide;
};

namespace orc {
void install_scale(ScaleKernels& table);
}  // namespace orc

namespace highway {
void install_scale(ScaleKernels& table);
}  // namespace highway

}  // namespace itu
