// The conversion kernels that run the programs of orc/filter.orc, narrow.orc and wide.orc.
#include <limits>

#include "engine/convert/kernels/kernels.hpp"
#include "engine/dsp/orc.hpp"
#include "filter_orc.h"
#include "narrow_orc.h"
#include "wide_orc.h"

namespace itu::orc {
namespace {

void double_cosited(std::span<Sample> out, const Sample* in) {
  itu_orc_double_cosited(out.data(), in, in + 1, length(out) / 2);
}

void halve_cosited(std::span<Sample> out, const Sample* in) {
  itu_orc_halve_cosited(out.data(), in, in - 2, length(out));
}

// The programs take two taps at a time. A last tap without a partner gets one of weight zero.
template <class T>
Tap<T> partner(std::span<const Tap<T>> taps, std::size_t i) {
  return i + 1 < taps.size() ? taps[i + 1] : Tap<T>{taps[i].line, 0};
}

void mix(std::span<Sample> out, std::span<const Tap<Sample>> taps, int bits) {
  for (std::size_t i = 0; i < taps.size(); i += 2) {
    const Tap<Sample> next = partner(taps, i);
    (i == 0 ? itu_orc_mix2 : itu_orc_mix2_add)(out.data(), taps[i].line, next.line, taps[i].weight,
                                               next.weight, bits, length(out));
  }
}

void widen(std::span<WideSample> out, const Sample* in) {
  itu_orc_widen(out.data(), in, length(out));
}

// `term(i)` gives a line and its weight.
template <class Term>
void sum_wide(std::span<double> sum, int terms, Term term, double offset) {
  for (int i = 0; i < terms; i += 2) {
    const auto [line, weight] = term(i);
    const auto [next_line, next_weight] = i + 1 < terms ? term(i + 1) : std::pair{line, 0.0};
    if (i == 0) {
      itu_orc_wide_begin2(sum.data(), line, next_line, weight, next_weight, offset, length(sum));
    } else {
      itu_orc_wide_add2(sum.data(), line, next_line, weight, next_weight, length(sum));
    }
  }
}

void mix_wide(std::span<WideSample> out, std::span<const Tap<WideSample>> taps) {
  const auto term = [taps](int i) {
    return std::pair<const double*, double>{taps[i].line, taps[i].weight};
  };
  sum_wide(out, length(taps), term, 0);
}

// This uses signed minima, which every instruction set has in vectors.
bool any_below(std::span<const std::uint16_t> fractions, std::uint16_t bound) {
  constexpr int kSign = 0x8000;
  std::int16_t least = std::numeric_limits<std::int16_t>::max();
  for (const std::uint16_t fraction : fractions) {
    least = std::min(least, static_cast<std::int16_t>(fraction ^ kSign));
  }
  return least + kSign < bound;
}

// ORC cannot branch, so the uncertain samples are found afterwards.
template <class Settle>
void for_each_uncertain(std::span<const std::uint16_t> fractions, std::size_t first,
                        std::uint16_t error_bound, Settle correct_estimate) {
  constexpr std::size_t kStretch = 64;
  for (std::size_t start = 0; start < fractions.size(); start += kStretch) {
    const auto stretch = fractions.subspan(start, std::min(kStretch, fractions.size() - start));
    if (!any_below(stretch, error_bound)) continue;
    for (std::size_t i = 0; i < stretch.size(); ++i) {
      if (stretch[i] < error_bound) correct_estimate(first + start + i);
    }
  }
}

template <class T, class Map>
void correct_estimate(std::span<Code> out, std::size_t first,
                      std::span<const std::uint16_t> fractions, const TermLines<T>& in,
                      const Map& map) {
  for_each_uncertain(fractions, first, map.error_bound,
                     [&](std::size_t x) { out[x] = map.exact.correct_estimate(out[x], in, x); });
}

void affine(std::span<Code> out, const TermLines<Sample>& in, const NarrowMap& map) {
  const auto& t = map.terms;
  const Code low = map.exact.limits.low;
  const Code high = map.exact.limits.high;
  const int last = map.exact.terms - 1;
  if (last == 0 && map.error_bound == 0) {
    return itu_orc_narrow_only(out.data(), in[0], t[0].coarse, t[0].middle, t[0].fine,
                               map.eighths_offset, map.fraction_offset, low, high, length(out));
  }
  in_blocks(out.size(), [&](std::size_t first, int count) {
    Scratch<std::int16_t> eighths;
    Scratch<std::uint16_t> fraction;
    const auto add = [&](int i) {
      itu_orc_narrow_add(eighths.data(), fraction.data(), in[i] + first, t[i].coarse, t[i].middle,
                         t[i].fine, count);
    };
    if (last < 2) {
      const NarrowMap::Term term = last == 1 ? t[0] : NarrowMap::Term{};
      itu_orc_narrow_begin1(eighths.data(), fraction.data(), in[0] + first, term.coarse,
                            term.middle, term.fine, map.eighths_offset, map.fraction_offset, count);
    } else {
      itu_orc_narrow_begin2(eighths.data(), fraction.data(), in[0] + first, in[1] + first,
                            t[0].coarse, t[0].middle, t[0].fine, t[1].coarse, t[1].middle,
                            t[1].fine, map.eighths_offset, map.fraction_offset, count);
    }
    for (int i = 2; i < last; ++i) add(i);
    guint16 uncertain = 0;
    itu_orc_narrow_end(&out[first], &uncertain, eighths.data(), fraction.data(), in[last] + first,
                       t[last].coarse, t[last].middle, t[last].fine, low, high, map.error_bound,
                       count);
    if (uncertain == 0) return;
    add(last);
    correct_estimate(out, first, std::span{fraction}.first(count), in, map);
  });
}

void affine_doubling(std::span<Code> out, const TermLines<Sample>& in, const NarrowMap& map) {
  const auto& t = map.terms;
  const auto eighths_offset = static_cast<std::int16_t>(map.eighths_offset / 2);
  const auto fraction_offset = static_cast<std::uint16_t>(map.fraction_offset / 2);
  const bool luma_is_whole =
      t[0].fine == 0 && static_cast<Code>(t[0].middle << map.exact.spare_bits[0]) == 0;
  in_blocks(out.size() / 2 * 2, [&](std::size_t first, int count) {
    // The last pixel needs one more chroma sample. A whole vector more keeps ORC out of its slow
    // tail.
    const int sides = count / 2 + 8;
    Scratch<std::int16_t> eighths;
    Scratch<std::uint16_t> fraction;
    if (map.exact.terms == 3) {
      itu_orc_narrow_begin1(eighths.data(), fraction.data(), in[1] + first / 2, t[1].coarse,
                            t[1].middle, t[1].fine, eighths_offset, fraction_offset, sides);
    } else {
      itu_orc_narrow_begin2(eighths.data(), fraction.data(), in[1] + first / 2, in[2] + first / 2,
                            t[1].coarse, t[1].middle, t[1].fine, t[3].coarse, t[3].middle,
                            t[3].fine, eighths_offset, fraction_offset, sides);
    }
    // ORC needs its destination aligned to a pair.
    Scratch<Code> aligned;
    const bool direct = reinterpret_cast<std::uintptr_t>(out.data()) % 4 == 0;
    Scratch<std::uint16_t> fractions;
    guint32 uncertain = 0;
    Code* to = direct ? &out[first] : aligned.data();
    const CodeLimits limits = map.exact.limits;
    if (luma_is_whole) {
      itu_orc_narrow_end_doubling_whole(to, &uncertain, eighths.data(), &eighths[1],
                                        fraction.data(), &fraction[1], in[0] + first, t[0].coarse,
                                        limits.low, limits.high, map.error_bound, count / 2);
      for (int i = 0; uncertain != 0 && i < count / 2; ++i) {
        fractions[2 * i] = fraction[i] + fraction[i];
        fractions[2 * i + 1] = fraction[i] + fraction[i + 1];
      }
    } else {
      itu_orc_narrow_end_doubling(to, fractions.data(), &uncertain, eighths.data(), &eighths[1],
                                  fraction.data(), &fraction[1], in[0] + first, t[0].coarse,
                                  t[0].middle, t[0].fine, limits.low, limits.high, map.error_bound,
                                  count / 2);
    }
    if (!direct) std::copy_n(aligned.begin(), count, &out[first]);
    if (uncertain == 0) return;
    for_each_uncertain(
        std::span{fractions}.first(count), first, map.error_bound,
        [&](std::size_t x) { out[x] = map.exact.correct_estimate(out[x], doubled_at(in, x), 0); });
  });
  if (out.size() % 2 == 1) out.back() = map.exact.evaluate(doubled_at(in, out.size() - 1), 0);
}

void affine_wide(std::span<Code> out, const TermLines<WideSample>& in, const WideMap& map) {
  in_blocks(out.size(), [&](std::size_t first, int count) {
    Scratch<double> sum;
    Scratch<std::uint16_t> fraction;
    const auto term = [&](int i) { return std::pair{in[i] + first, map.coefficients[i]}; };
    sum_wide(std::span{sum}.first(count), map.exact.terms, term, map.offset);
    // Clipping to the middle of a code makes sure that no clipped sample is uncertain.
    itu_orc_wide_finish(&out[first], fraction.data(), sum.data(), map.exact.limits.low + 0.5,
                        map.exact.limits.high + 0.5, kCodeExtractionBias, count);
    if (map.error_bound != 0)
      correct_estimate(out, first, std::span{fraction}.first(count), in, map);
  });
}

void round(std::span<Code> out, const double* in, CodeLimits limits) {
  in_blocks(out.size(), [&](std::size_t first, int count) {
    Scratch<std::uint16_t> fraction;
    itu_orc_wide_finish(&out[first], fraction.data(), in + first, limits.low, limits.high,
                        kCodeExtractionBias + 0.5, count);
  });
}

}  // namespace

void install_convert(ConvertKernels& table) {
  compile_programs<itu_orc_init_filter, itu_orc_init_narrow, itu_orc_init_wide>();
  table.double_cosited = {double_cosited, Backend::orc};
  table.halve_cosited = {halve_cosited, Backend::orc};
  table.mix = {mix, Backend::orc};
  table.widen = {widen, Backend::orc};
  table.mix_wide = {mix_wide, Backend::orc};
  table.affine = {affine, Backend::orc};
  table.affine_doubling = {affine_doubling, Backend::orc};
  table.affine_wide = {affine_wide, Backend::orc};
  table.round = {round, Backend::orc};
}

}  // namespace itu::orc
