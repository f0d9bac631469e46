// The scalar fused kernels, which define the results.
#include "engine/convert/fused/kernels.hpp"

#include "engine/image/v210.hpp"

namespace itu {
namespace {

template <std::size_t Count>
TermLines<Sample> lines_of(const std::array<Sample, Count>& terms) {
  TermLines<Sample> lines{};
  for (std::size_t i = 0; i < Count; ++i) lines[i] = &terms[i];
  return lines;
}

template <class Map, class... Terms>
Code evaluate(const Map& map, Terms... terms) {
  return map.exact.evaluate(lines_of(std::array{static_cast<Sample>(terms)...}), 0);
}

// The map's result for Cb and Cr is added to `base`, and only then clipped.
Code added_to(int base, const IntegerMap<std::int64_t>& map, int cb, int cr) {
  const std::array chroma{static_cast<Sample>(cb), static_cast<Sample>(cr)};
  return map.limits.clip(base + floor_div(map.dividend(lines_of(chroma), 0), map.denominator));
}

int doubled(const SourceLine& chroma, std::size_t x, std::size_t width) {
  return (chroma.at(x / 2) + chroma.at(std::min(x + 1, width - 1) / 2)) / 2;
}

void rescale(std::span<Code> out, SourceLine in, const NarrowMap& map) {
  for (std::size_t x = 0; x < out.size(); ++x) out[x] = evaluate(map, in.at(x));
}

void chroma_matrix(std::span<Code> cb, Code* cr, const SourceLines& in,
                   const std::array<NarrowMap, 2>& maps) {
  for (std::size_t x = 0; x < cb.size(); ++x) {
    const Sample first = in[1].at(x);
    const Sample second = in[2].at(x);
    cb[x] = evaluate(maps[0], first, second);
    cr[x] = evaluate(maps[1], first, second);
  }
}

void luma_matrix(std::span<std::byte> out, const SourceLines& in, const NarrowMap& map) {
  const std::size_t size = in[0].type == ElementType::bytes ? 1 : 2;
  const std::size_t width = out.size() / size;
  for (std::size_t x = 0; x < width; ++x) {
    const int luma = (in[0].at(x) + 32768) >> (16 - in[0].depth);
    const Code code = added_to(luma, map.exact, doubled(in[1], x, width), doubled(in[2], x, width));
    std::memcpy(&out[x * size], &code, size);
  }
}

void put_rgb32(std::byte* pixel, Sample luma, int first, int second, const ToRgb32& to) {
  std::byte* colour = pixel + (to.filler_first ? 1 : 0);
  pixel[to.filler_first ? 0 : 3] = std::byte{255};
  colour[0] = static_cast<std::byte>(evaluate(to.maps[0], luma, first));
  colour[1] = static_cast<std::byte>(evaluate(to.maps[1], luma, first, second));
  colour[2] = static_cast<std::byte>(evaluate(to.maps[2], luma, second));
}

void to_rgb32(std::span<std::byte> row, const SourceLines& in, const ToRgb32& to) {
  const std::size_t width = row.size() / 4;
  for (std::size_t x = 0; x < width; ++x)
    put_rgb32(&row[4 * x], in[0].at(x), doubled(in[1], x, width), doubled(in[2], x, width), to);
}

void semi_planar_to_rgb32(std::span<std::byte> row, const SemiPlanarRow& in, const ToRgb32& to) {
  const std::size_t width = row.size() / 4;
  for (std::size_t x = 0; x < width; ++x) {
    const auto chroma = [&](bool is_second_byte) {
      int sum = 0;
      for (const std::size_t pair : {x / 2, std::min(x + 1, width - 1) / 2}) {
        for (std::size_t r = 0; r < in.chroma.size(); ++r)
          sum += in.weights[r] *
                 (std::to_integer<int>(in.chroma[r][2 * pair + (is_second_byte ? 1 : 0)]) - 128);
      }
      return sum;
    };
    put_rgb32(&row[4 * x], to_sample(std::to_integer<unsigned>(in.luma[x]), 8),
              chroma(in.is_swapped), chroma(!in.is_swapped), to);
  }
}

void from_rgb32(std::span<Code> luma, Code* cb, Code* cr, const std::byte* row,
                const FromRgb32& from) {
  const auto value = [&](std::size_t x, int byte) {
    return std::to_integer<int>(row[4 * x + byte + (from.filler_first ? 1 : 0)])
           << FromRgb32::kScaleBits;
  };
  const auto difference = [&](std::size_t x, int byte) { return value(x, byte) - value(x, 1); };
  for (std::size_t x = 0; x < luma.size(); ++x) {
    luma[x] = evaluate(from.maps[0], difference(x, 0), difference(x, 2), value(x, 1), value(x, 1));
    if (x % 2 == 1) continue;
    const auto filtered = [&](int byte) {
      return difference(x == 0 ? 0 : x - 1, byte) + 2 * difference(x, byte) +
             difference(std::min(x + 1, luma.size() - 1), byte);
    };
    cb[x / 2] = evaluate(from.maps[1], filtered(0), filtered(2));
    cr[x / 2] = evaluate(from.maps[2], filtered(0), filtered(2));
  }
}

void v210_matrix(std::byte* out, const std::byte* in, std::size_t width, const V210Matrix& matrix) {
  const std::size_t count = v210::codes_for(width);
  for (std::size_t first = 0; first < count; first += v210::kGroupCodes, out += v210::kGroupBytes) {
    std::array<std::byte, v210::kGroupBytes> group{};
    for (std::size_t i = first; i < std::min(first + v210::kGroupCodes, count); ++i) {
      const std::size_t pair = i / 4 * 4;
      const std::size_t next = i % 4 == 3 && i + 1 < count ? pair + 4 : pair;
      const auto chroma = [&](std::size_t place) {
        return (v210::code_at(in, pair + place) + v210::code_at(in, next + place))
               << (V210Matrix::kScaleBits - 1);
      };
      const bool is_luma = i % 2 == 1;
      const PairedMap& map = matrix.maps[is_luma ? 0 : 1 + i % 4 / 2];
      v210::set_code(group.data(), i - first,
                     added_to(is_luma ? v210::code_at(in, i) : 0, map.exact, chroma(0), chroma(2)));
    }
    std::ranges::copy(group, out);
  }
}

void uyvy_matrix(std::span<std::byte> out, const std::byte* in,
                 const std::array<NarrowMap, 3>& maps) {
  const auto code = [in](std::size_t at) { return std::to_integer<int>(in[at]); };
  const auto mean = [&](std::size_t a, std::size_t b) { return to_sample(code(a) + code(b), 9); };
  for (std::size_t at = 0; at < out.size(); at += 4) {
    const std::size_t next = std::min(at + 4, out.size() - 4);
    const Sample cb = to_sample(code(at), 8);
    const Sample cr = to_sample(code(at + 2), 8);
    const std::array codes{
        evaluate(maps[1], cb, cr), added_to(code(at + 1), maps[0].exact, cb, cr),
        evaluate(maps[2], cb, cr),
        added_to(code(at + 3), maps[0].exact, mean(at, next), mean(at + 2, next + 2))};
    for (std::size_t i = 0; i < codes.size(); ++i) out[at + i] = static_cast<std::byte>(codes[i]);
  }
}

}  // namespace

FusedKernels FusedKernels::make(Backend backend) {
  FusedKernels table{Backend::scalar, itu::rescale,    itu::chroma_matrix, itu::luma_matrix,
                     itu::to_rgb32,   itu::from_rgb32, itu::v210_matrix,   itu::uyvy_matrix};
  table.semi_planar_to_rgb32 = {itu::semi_planar_to_rgb32, Backend::scalar};
  if (backend >= Backend::orc) baseline::install_fused(table);
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) {
      highway::install_fused_ycbcr(table);
      highway::install_fused_to_rgb(table);
      highway::install_fused_from_rgb(table);
      highway::install_fused_v210(table);
    }
  }
  return table;
}

}  // namespace itu
