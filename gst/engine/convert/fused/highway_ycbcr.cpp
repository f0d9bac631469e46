// Fused kernels from Y'CbCr to Y'CbCr.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/fused/highway_ycbcr.cpp"
#include <hwy/foreach_target.h>

#include "engine/convert/fused/rows-inl.hpp"
#include "engine/convert/kernels/narrow-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

constexpr std::size_t kStep = 2 * kLanes;

// These kernels may work in place, so an uncertain estimate must store nothing.

template <bool CanDoubt>
HWY_FLATTEN void rescale_with(std::span<Code> out, SourceLine in, const NarrowMap& narrow) {
  const VectorMap<1> map{narrow};
  const SampleLoader<ElementType::words> reader{in};
  const Words error_bound = splat(narrow.error_bound);
  const auto block = [&](auto pass, std::byte* to, const std::byte* from) HWY_ATTR {
    const VectorPair x = reader.two(from);
    const Sums a = map.sum({x.first});
    const Sums b = map.sum({x.second});
    if (CanDoubt && !is_certain(pass, unsigned_min(a.fraction, b.fraction), error_bound))
      return false;
    store(map.clipped({map.codes(pass, {x.first}, a), map.codes(pass, {x.second}, b)}), to);
    return true;
  };
  for_each_step(out.size(), block, OutRow<2, kStep>{out.data(), out.size()},
                InRow<2, kStep>{in.data, out.size()});
}

void rescale(std::span<Code> out, SourceLine in, const NarrowMap& map) {
  (map.error_bound != 0 ? rescale_with<true> : rescale_with<false>)(out, in, map);
}

template <ElementType Kind>
HWY_FLATTEN void chroma_matrix_of(std::span<Code> cb, Code* cr, const SourceLines& in,
                                  const std::array<NarrowMap, 2>& narrow) {
  const std::array maps{VectorMap<2>{narrow[0]}, VectorMap<2>{narrow[1]}};
  const SampleLoader<Kind> reader{in[1]};
  const Words error_bound = splat(std::max(narrow[0].error_bound, narrow[1].error_bound));
  const auto block = [&](auto pass, std::byte* to_cb, std::byte* to_cr, const std::byte* from_cb,
                         const std::byte* from_cr) HWY_ATTR {
    const VectorPair first = reader.two(from_cb);
    const VectorPair second = reader.two(from_cr);
    Words least = error_bound;
    const auto codes = [&](const VectorMap<2>& map, const std::array<Words, 2>& x) HWY_ATTR {
      const Sums sums = map.sum(x);
      least = unsigned_min(least, sums.fraction);
      return maps[0].clipped(map.codes(pass, x, sums));
    };
    const VectorPair new_cb{codes(maps[0], {first.first, second.first}),
                            codes(maps[0], {first.second, second.second})};
    const VectorPair new_cr{codes(maps[1], {first.first, second.first}),
                            codes(maps[1], {first.second, second.second})};
    if (!is_certain(pass, least, error_bound)) return false;
    store(new_cb, to_cb);
    store(new_cr, to_cr);
    return true;
  };
  const std::size_t width = cb.size();
  for_each_step(width, block, OutRow<2, kStep>{cb.data(), width}, OutRow<2, kStep>{cr, width},
                InRow<2, kStep>{in[1].data, width}, InRow<2, kStep>{in[2].data, width});
}

void chroma_matrix(std::span<Code> cb, Code* cr, const SourceLines& in,
                   const std::array<NarrowMap, 2>& maps) {
  (in[1].type == ElementType::words ? chroma_matrix_of<ElementType::words>
                                    : chroma_matrix_of<ElementType::samples>)(cb, cr, in, maps);
}

template <ElementType Luma, ElementType Chroma>
struct LumaMatrix {
  HWY_FLATTEN static void run(std::span<std::byte> out, const SourceLines& in,
                              const NarrowMap& narrow) {
    const VectorMap<2> map{narrow};
    const SampleLoader<Luma> luma{in[0]};
    const SampleLoader<Chroma> chroma{in[1]};
    const Words error_bound = splat(narrow.error_bound);
    // A sample gives its code minus mid-scale. The estimate's offset adds that back at no cost.
    const Words to_code = splat(1 << in[0].depth);
    const Words middle = splat(Luma == ElementType::samples ? 1 << (in[0].depth - 1) : 0);
    const Words raised_eighths = map.offset.eighths + hn::ShiftLeft<3>(middle);
    const auto codes_at = [&](const std::byte* from) HWY_ATTR {
      return Luma == ElementType::words ? luma.codes(load(from)) : hn::MulHigh(load(from), to_code);
    };
    const auto block = [&](auto pass, std::byte* to, const std::byte* y, const std::byte* cb,
                           const std::byte* cr) HWY_ATTR {
      const VectorPair first = chroma.phases(cb);
      const VectorPair second = chroma.phases(cr);
      const Sums start{pass ? map.offset.eighths : raised_eighths, map.offset.fraction};
      const Sums even = map.sum({first.first, second.first}, start);
      const Sums odd = map.sum({first.second, second.second}, start);
      if (!is_certain(pass, unsigned_min(even.fraction, odd.fraction), error_bound)) return false;
      VectorPair change{map.codes(pass, {first.first, second.first}, even),
                        map.codes(pass, {first.second, second.second}, odd)};
      if (pass) change = {change.first + middle, change.second + middle};
      if constexpr (Luma == ElementType::bytes) {
        const Words pairs = load(y);
        const VectorPair codes =
            map.clipped({(pairs & splat(0xff)) + change.first,
                         as_words(hn::ShiftRight<8>(as_unsigned(pairs))) + change.second});
        store(to_byte_pairs(codes.first, codes.second), to);
      } else {
        change = interleaved(change.first, change.second);
        store(map.clipped({codes_at(y) + change.first, codes_at(y + kVectorBytes) + change.second}),
              to);
      }
      return true;
    };
    constexpr std::size_t kSize = SampleLoader<Luma>::kSize;
    const std::size_t width = out.size() / kSize;
    using ChromaRow = InRow<2, kLanes, Reach::next, fetch_for(Chroma)>;
    for_each_step(width, block, OutRow<kSize, kStep>{out.data(), width},
                  InRow<kSize, kStep>{in[0].data, width}, ChromaRow{in[1].data, (width + 1) / 2},
                  ChromaRow{in[2].data, (width + 1) / 2});
  }
};

}  // namespace

void install_fused_ycbcr(FusedKernels& table) {
  table.backend = Backend::highway;
  table.rescale = rescale;
  table.chroma_matrix = chroma_matrix;
  table.luma_matrix = for_element_types<LumaMatrix>;
}
#else
void install_fused_ycbcr(FusedKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_fused_ycbcr, FusedKernels)
#endif
