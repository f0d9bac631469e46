// The scale kernels that run the programs of orc/scale.orc.
#include "engine/dsp/orc.hpp"

#include "engine/scale/kernels/kernels.hpp"
#include "scale_orc.h"

namespace itu::orc {
namespace {

void filter_rows(std::span<Sample> out, std::span<const Sample* const> rows,
                 const std::int16_t* weights, const SumRounding& rounding) {
  in_blocks(out.size(), [&](std::size_t x, int count) {
    Scratch<std::int32_t> sums;
    itu_orc_scale_begin2(sums.data(), rows[0] + x, rows[1] + x, weights[0], weights[1],
                         rounding.half(), count);
    for (std::size_t t = 2; t < rows.size(); t += 2)
      itu_orc_scale_add2(sums.data(), rows[t] + x, rows[t + 1] + x, weights[t], weights[t + 1],
                         count);
    itu_orc_scale_finish(&out[x], sums.data(), rounding.shift, rounding.offset, rounding.low,
                         rounding.high, count);
  });
}

void filter_rounded_rows(std::span<Sample> out, std::span<const Sample* const> rows,
                         const std::int16_t* weights, const SumRounding& rounding) {
  in_blocks(out.size(), [&](std::size_t x, int count) {
    std::array<Scratch<Sample>, 2> sums;
    for (Scratch<Sample>& sum : sums) std::fill_n(sum.data(), count, 0);
    for (std::size_t t = 0; t < rows.size(); ++t)
      itu_orc_scale_add_rounded(sums[t % 2].data(), rows[t] + x, weights[t], count);
    itu_orc_scale_finish_rounded(&out[x], sums[0].data(), sums[1].data(), rounding.bias(),
                                 rounding.shift, rounding.low, rounding.high, count);
  });
}

void filter_rows_wide(std::span<double> out, std::span<const double* const> rows,
                      const double* weights) {
  std::ranges::fill(out, 0);
  for (std::size_t t = 0; t < rows.size(); ++t)
    itu_orc_scale_add_wide(out.data(), rows[t], weights[t], length(out));
}

}  // namespace

void install_scale(ScaleKernels& table) {
  compile_programs<itu_orc_init_scale>();
  table.rows = {filter_rows, Backend::orc};
  table.rounded_rows = {filter_rounded_rows, Backend::orc};
  table.rows_wide = {filter_rows_wide, Backend::orc};
}

}  // namespace itu::orc
