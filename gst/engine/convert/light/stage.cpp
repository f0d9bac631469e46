#include "engine/convert/light/stage.hpp"

#include <cmath>

#include "engine/base/text.hpp"
#include "engine/convert/light/kernels.hpp"
#include "engine/convert/resample.hpp"

namespace itu {
namespace {

// Corrections count in steps of 2^-bits of an output code.
constexpr int kWideBits = 8;
constexpr int kMaxNarrowBits = 6;
constexpr int kMinNarrowBits = 3;

template <class T>
class LightStage final : public StageOf<T> {
 public:
  LightStage(Kernel<LightKernels::Correct<T>> kernel, LightMap map,
             const std::array<StageOutput, 3>& pixels)
      : StageOf<T>{pixels[0].size.width, 3},
        kernel_{kernel},
        map_{std::move(map)},
        inputs_{pixels} {
    for (const StageOutput& signal : pixels) this->reads(signal.stage());
  }

 private:
  void compute(int y, int slot) override {
    const auto out = [&](int c) { return this->line(c, slot).data(); };
    kernel_.run(map_, inputs_.rows<T, 3>(y), {out(0), out(1), out(2)}, this->line(0, slot).size());
  }

  Kernel<LightKernels::Correct<T>> kernel_;
  LightMap map_;
  StageInputs inputs_;
};

LightMap make_map(const Conversion& conversion, const std::array<StageOutput, 3>& pixels,
                  int bits) {
  LightMap map{conversion.light_path()};
  map.input_is_rgb = conversion.in.layout.model() == ColourModel::rgb;
  Vector3<Rational> gains;
  Vector3<Rational> scales;
  for (int c = 0; c < 3; ++c) {
    if (conversion.in.layout.has(c)) {
      const SampleScale scale = sample_scale(conversion.in, c);
      gains[c] = scale.gain * pixels[c].unit;
      map.black[c] = static_cast<double>(-scale.offset / gains[c]);
    }
    if (conversion.out.layout.has(c)) {
      scales[c] = conversion.out.quantization(c).scale * Rational::power_of_two(bits);
    }
  }
  map.to_signal = (conversion.input_to_rgb() * Matrix3<Rational>::diagonal(gains)).as<double>();
  map.to_correction =
      (Matrix3<Rational>::diagonal(scales) * conversion.rgb_to_output()).as<double>();
  return map;
}

// The largest correction, in output codes, over a lattice that spans every input code, legal or
// not. A margin covers the colours between its points.
double largest_correction(const LightMap& map) {
  constexpr int kSide = 17;
  constexpr int kCount = kSide * kSide * kSide;
  const LineBuffer<WideSample> lines{kCount, 6};
  for (int c = 0, stride = 1; c < 3; ++c, stride *= kSide) {
    for (int i = 0; i < kCount; ++i) {
      lines.line(c)[i] = 65536.0 / (kSide - 1) * (i / stride % kSide) - 32768;
    }
  }
  const auto line = [&](int index) { return lines.line(index).data(); };
  kernels_of<LightKernels>().wide.run(map, {line(0), line(1), line(2)}, {line(3), line(4), line(5)},
                                      kCount);
  double largest = 0;
  for (int c = 3; c < 6; ++c) {
    for (const WideSample value : lines.line(c)) largest = std::max(largest, std::abs(value));
  }
  return 1.25 * largest;
}

// The finest step at which every correction fits a Sample. It is empty if the narrow kernel cannot
// be used.
std::optional<int> narrow_bits(const Conversion& conversion,
                               const std::array<StageOutput, 3>& pixels) {
  const LightMap map = make_map(conversion, pixels, 0);
  const std::optional<GamutConversion>& folded = map.gamut_conversion;
  // A logarithmic curve jumps to zero, and floats could land on the wrong side of the jump.
  if (!folded || folded->decode.decades > 0 || folded->encode.decades > 0 ||
      conversion.out.layout.depth(0) > 10 ||
      !std::ranges::all_of(pixels, &StageOutput::is_narrow)) {
    return std::nullopt;
  }
  const double largest = largest_correction(map) + 1;
  for (int bits = kMaxNarrowBits; bits >= kMinNarrowBits; --bits) {
    if (std::ldexp(largest, bits) < 32767) return bits;
  }
  return std::nullopt;
}

}  // namespace

std::array<StageOutput, 3> add_light(RowGraph& graph, const Conversion& conversion,
                                     std::array<StageOutput, 3> pixels) {
  const auto& kernels = kernels_of<LightKernels>();
  const std::optional<int> narrow = narrow_bits(conversion, pixels);
  const int bits = narrow.value_or(kWideBits);
  const LightMap map = make_map(conversion, pixels, bits);
  StageOutput first{{}, 0, conversion.size, 0, Rational::power_of_two(-bits)};
  if (narrow) {
    first.source = graph.add<LightStage<Sample>>(kernels.narrow, map, pixels);
    graph.describe(formatted("light ({})", to_string(map.path)), kernels.narrow.backend);
  } else {
    for (StageOutput& signal : pixels) signal = widened(graph, signal);
    first.source = graph.add<LightStage<WideSample>>(kernels.wide, map, pixels);
    graph.describe(formatted("light ({}), wide", to_string(map.path)), kernels.wide.backend);
  }
  std::array<StageOutput, 3> corrections{first, first, first};
  for (int c = 0; c < 3; ++c) corrections[c].output = c;
  return corrections;
}

}  // namespace itu
