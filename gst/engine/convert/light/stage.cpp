#include "engine/convert/light/stage.hpp"

#include <cmath>

#include "engine/base/text.hpp"
#include "engine/convert/light/kernels.hpp"
#include "engine/convert/resample.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// Results count in steps of 2^-bits of an output code.
constexpr int kWideBits = 8;
constexpr int kMaxNarrowBits = 6;
constexpr int kMinNarrowBits = 3;

// Everything that the kernels need to take samples to results.
struct LightJob {
  LightPath path;
  SignalReading reading;
  ResultWriting writing;
  bool is_correction = false;
  bool keeps_greys = false;

  // Takes a block that has been read along the path. Returns true if it may have a negative margin.
  template <class Real, class Out>
  bool run(const LightSteps<Real, Out>& steps, PixelBlock<Real>& block) const {
    if (!is_correction) return steps.operate.run(path, block);
    const PixelBlock<Real> before = block;
    const bool is_uncertain = steps.operate.run(path, block);
    steps.subtract.run(before, block, keeps_greys);
    return is_uncertain;
  }
};

template <class T>
Lines3<T> advanced(const Lines3<T>& lines, std::size_t by, std::size_t chroma_factor = 1) {
  return {lines[0] + by, lines[1] + by / chroma_factor, lines[2] + by / chroma_factor};
}

template <class T>
Lines3<T> lines_of(const LineBuffer<std::remove_const_t<T>>& buffer, int first = 0) {
  return {buffer.line(first).data(), buffer.line(first + 1).data(), buffer.line(first + 2).data()};
}

void run_in_doubles(const LightJob& job, const Lines3<const WideSample>& in,
                    const Lines3<WideSample>& out, std::size_t width) {
  const auto& steps = kernels_of<LightKernels>().doubles;
  PixelBlock<double> block;
  for (std::size_t x = 0; x < width; x += kLightBlock) {
    block.set_count(std::min(kLightBlock, width - x));
    steps.read(job.reading, advanced(in, x), block);
    job.run(steps, block);
    steps.write.run(job.writing, block, advanced(out, x));
  }
}

class DoubleLightStage final : public StageOf<WideSample> {
 public:
  DoubleLightStage(LightJob job, const std::array<StageOutput, 3>& pixels)
      : StageOf{pixels[0].size.width, 3}, job_{std::move(job)}, inputs_{pixels} {
    for (const StageOutput& signal : pixels) reads(signal.stage());
  }

 private:
  void compute(int y, int slot) override {
    const auto out = [&](int c) { return line(c, slot).data(); };
    run_in_doubles(job_, inputs_.rows<WideSample, 3>(y), {out(0), out(1), out(2)},
                   line(0, slot).size());
  }

  LightJob job_;
  StageInputs inputs_;
};

// Works in floats, and repeats in doubles the pixels that floats cannot be trusted with. It gathers
// those of a row, so that even a flat colour on the edge of the gamut runs in vectors.
template <class In, std::size_t ChromaFactor = 1>
class FloatLightStage final : public StageOf<Sample> {
 public:
  FloatLightStage(LightJob job, const std::array<StageOutput, 3>& pixels)
      : StageOf{pixels[0].size.width, 3},
        job_{std::move(job)},
        inputs_{pixels},
        gathered_{pixels[0].size.width, 6} {
    uncertain_.reserve(pixels[0].size.width);
    for (const StageOutput& signal : pixels) reads(signal.stage());
  }

 private:
  void compute(int y, int slot) override {
    const Lines3<const In> in = inputs_.rows<In, 3>(y);
    const Lines3<Sample> out{line(0, slot).data(), line(1, slot).data(), line(2, slot).data()};
    const std::size_t width = line(0, slot).size();
    PixelBlock<float> block;
    for (std::size_t start = 0; start < width; start += kLightBlock) {
      const std::size_t count = std::min(kLightBlock, width - start);
      block.set_count(count);
      if constexpr (ChromaFactor == 2) {
        steps_.read_pairs.run(job_.reading, advanced(in, start, 2), block);
      } else {
        steps_.read(job_.reading, advanced(in, start), block);
      }
      if (job_.run(steps_, block)) note_uncertain_pixels(block, start, width);
      (ChromaFactor == 2 ? steps_.write_pairs : steps_.write)
          .run(job_.writing, block, advanced(out, start, ChromaFactor));
    }
    if (!uncertain_.empty()) repeat_in_doubles(in, out);
  }

  void note_uncertain_pixels(const PixelBlock<float>& block, std::size_t start, std::size_t width) {
    constexpr std::size_t kRun = 16;
    const std::size_t part = block.count() / ChromaFactor;
    for (std::size_t first = 0; first < block.count(); first += kRun) {
      std::int32_t signs = 0;
      for (std::size_t i = 0; i < kRun; ++i)
        signs |= std::bit_cast<std::int32_t>(block.margins[first + i]);
      for (std::size_t i = first; signs < 0 && i < first + kRun; ++i) {
        const std::size_t x = start + (i < part ? i * ChromaFactor : (i - part) * ChromaFactor + 1);
        if (block.margins[i] < 0 && x < width) uncertain_.push_back({x, 0});
      }
    }
  }

  // A run of equal pixels, as in a colour bar, is worked out once.
  void repeat_in_doubles(const Lines3<const In>& in, const Lines3<Sample>& out) {
    const Lines3<WideSample> pixels = lines_of<WideSample>(gathered_);
    const Lines3<WideSample> results = lines_of<WideSample>(gathered_, 3);
    std::size_t count = 0;
    for (auto& [x, place] : uncertain_) {
      pixels[0][count] = in[0][x];
      const auto before = x / ChromaFactor;
      const auto after = (x + ChromaFactor - 1) / ChromaFactor;
      for (int c = 1; c < 3; ++c) pixels[c][count] = (in[c][before] + in[c][after]) / 2.0;
      const auto repeats = [&](const WideSample* line) { return line[count] == line[count - 1]; };
      place = count > 0 && std::ranges::all_of(pixels, repeats) ? count - 1 : count++;
    }
    run_in_doubles(job_, lines_of<const WideSample>(gathered_), results, count);
    for (const auto& [x, place] : uncertain_) {
      for (int c = 0; c < (x % ChromaFactor == 0 ? 3 : 1); ++c)
        out[c][c == 0 ? x : x / ChromaFactor] =
            static_cast<Sample>(static_cast<Sample>(results[c][place]) & job_.writing.masks[c]);
    }
    uncertain_.clear();
  }

  struct UncertainPixel {
    std::size_t x;
    std::size_t place;  // This is its place among the gathered pixels.
  };

  const FloatLightSteps& steps_ = kernels_of<LightKernels>().floats.value();
  LightJob job_;
  StageInputs inputs_;
  std::vector<UncertainPixel> uncertain_;
  LineBuffer<WideSample> gathered_;
};

int deepest_colour(const PixelLayout& layout) {
  return std::max(layout.depth(0), layout.has(1) ? layout.depth(1) : 0);
}

// Results count in steps of 2^-bits of a code. A result itself has no more range than the codes.
ResultWriting writing_of(const Conversion& conversion, bool is_correction, int bits) {
  const Encoding& out = conversion.out;
  const Rational steps = Rational::power_of_two(bits);
  ResultWriting writing;
  Vector3<Rational> scales;
  for (int c = 0; c < 3 && out.layout.has(c); ++c) {
    const Rational middle = Rational::power_of_two(out.layout.depth(c) - 1);
    scales[c] = out.quantization(c).scale * steps;
    writing.offsets[c] =
        is_correction ? 0 : static_cast<double>((out.quantization(c).offset - middle) * steps);
  }
  writing.limit = is_correction ? 0x1p40 : std::ldexp(1, deepest_colour(out.layout) - 1 + bits);
  writing.matrix = (Matrix3<Rational>::diagonal(scales) * conversion.rgb_to_output()).as<double>();
  return writing;
}

// The finest step at which every correction fits a Sample, if there is one. It tries a lattice that
// spans every input code, legal or not, with a margin for the colours between the points.
std::optional<int> narrow_correction_bits(LightJob job, const Conversion& conversion,
                                          const std::array<StageOutput, 3>& pixels) {
  constexpr int kSide = 17;
  constexpr int kCount = kSide * kSide * kSide;
  job.writing = writing_of(conversion, true, 0);
  const LineBuffer<WideSample> lines{kCount, 6};
  for (int c = 0, stride = 1; c < 3; ++c, stride *= kSide) {
    const auto unit = static_cast<double>(pixels[c].unit);
    for (int i = 0; i < kCount; ++i)
      lines.line(c)[i] = (65536.0 / (kSide - 1) * (i / stride % kSide) - 32768) / unit;
  }
  run_in_doubles(job, lines_of<const WideSample>(lines), lines_of<WideSample>(lines, 3), kCount);
  double largest = 0;
  for (int c = 3; c < 6; ++c) {
    for (const WideSample value : lines.line(c)) largest = std::max(largest, std::abs(value));
  }
  for (int bits = kMaxNarrowBits; bits >= kMinNarrowBits; --bits) {
    if (std::ldexp(1.25 * largest + 1, bits) < 32767) return bits;
  }
  return std::nullopt;
}

bool floats_suffice(const Conversion& conversion, const LightPath& path) {
  const auto* eetf = find_operation<Eetf>(path);
  if (!kernels_of<LightKernels>().floats || (eetf != nullptr && !eetf->fit.is_close)) return false;
  // A logarithmic curve jumps to zero, and floats could land on the wrong side of the jump.
  const auto is_logarithmic = [](const auto* operation) {
    return operation && operation->curve.decades > 0;
  };
  if (is_logarithmic(find_operation<DecodeCurve>(path)) ||
      is_logarithmic(find_operation<EncodeCurve>(path)))
    return false;
  // At this slope, the error of a float input comes to a fifth of a code.
  constexpr double kSteepestTable = 1000;
  const LookupTable* table = conversion.options.table.table.get();
  return conversion.out.layout.depth(0) <= 10 &&
         (table == nullptr ||
          table->curves.steepest_slope * table->cube.steepest_slope < kSteepestTable);
}

// HDR and tables change every value, so nothing is gained from a correction. Between SDR gamuts,
// the result itself is quicker to make where it is the same: where no chroma is filtered and a grey
// keeps its code.
bool needs_correction(const Conversion& conversion, const LightPath& path, int chroma_filter_bits) {
  const Encoding& in = conversion.in;
  const Encoding& out = conversion.out;
  if (conversion.options.table.table || is_high_dynamic_range(in.colorimetry.transfer) ||
      is_high_dynamic_range(out.colorimetry.transfer))
    return false;
  return find_operation<Bt1886Gamut>(path) == nullptr || chroma_filter_bits > 0 ||
         in.grid(1) != out.grid(1) || in.quantization(0) != out.quantization(0) ||
         conversion.is_filtered || conversion.options.coefficient_bits != 0;
}

bool has_one_curve(const LightPath& path) {
  const auto* decode = find_operation<DecodeCurve>(path);
  const auto* encode = find_operation<EncodeCurve>(path);
  return decode != nullptr && encode != nullptr ? decode->curve == encode->curve
                                                : decode == nullptr && encode == nullptr;
}

}  // namespace

bool takes_pairs(const Conversion& conversion) {
  const Axis halved{2, Siting::cosited};
  const LightPath path = conversion.light_path();
  const int filter_bits = conversion.out.grid(1).vertical.factor > 1 ? 1 : 0;
  return conversion.in.grid(1).horizontal == halved &&
         conversion.out.grid(1).horizontal == halved && conversion.size.width > 1 &&
         conversion.options.chroma_filter == ChromaFilter::linear &&
         floats_suffice(conversion, path) && !needs_correction(conversion, path, filter_bits);
}

SignalReading signal_reading(const Encoding& encoding, const std::array<StageOutput, 3>& pixels) {
  SignalReading reading{encoding.layout.model() == ColourModel::rgb};
  Vector3<Rational> gains;
  for (int c = 0; c < 3 && encoding.layout.has(c); ++c) {
    const SampleScale scale = sample_scale(encoding, c);
    gains[c] = scale.gain * pixels[c].unit;
    reading.black[c] = static_cast<double>(-scale.offset / gains[c]);
  }
  reading.to_signal =
      (encoding_matrix(encoding.colorimetry.matrix).inverse() * Matrix3<Rational>::diagonal(gains))
          .as<double>();
  return reading;
}

LightOutput add_light(RowGraph& graph, const Conversion& conversion,
                      std::array<StageOutput, 3> pixels, int chroma_filter_bits) {
  LightJob job{conversion.light_path(), signal_reading(conversion.in, pixels), {}};
  job.is_correction = needs_correction(conversion, job.path, chroma_filter_bits);
  job.keeps_greys = has_one_curve(job.path);
  std::optional<int> narrow_bits;
  if (floats_suffice(conversion, job.path))
    narrow_bits = job.is_correction ? narrow_correction_bits(job, conversion, pixels)
                                    : 16 - deepest_colour(conversion.out.layout);
  const int bits = narrow_bits.value_or(kWideBits);

  // Chroma leaves room for its filter, if enough bits remain. The filter then needs no doubles.
  const int spare = narrow_bits && !job.is_correction && bits - chroma_filter_bits >= kMinNarrowBits
                        ? chroma_filter_bits
                        : 0;
  const Vector3<int> spare_bits{0, spare, spare};
  job.writing = writing_of(conversion, job.is_correction, bits);
  if (narrow_bits) job.writing.limit = 32768;
  for (int c = 0; c < 3; ++c) {
    job.writing.masks[c] = static_cast<Sample>(-(1 << spare_bits[c]));
    // A result that is rounded next is cut off here, so that the two steps are one rounding. The
    // mask cuts off too, and half its step makes that a rounding.
    const bool is_rounded_next = !job.is_correction && conversion.options.dither == Dither::none &&
                                 (c == 0 || chroma_filter_bits == 0);
    job.writing.offsets[c] += is_rounded_next ? -0.5 : ((1 << spare_bits[c]) - 1) / 2.0;
  }

  const bool reads_narrow = narrow_bits && std::ranges::all_of(pixels, &StageOutput::is_narrow);
  for (StageOutput& signal : pixels) {
    if (!reads_narrow) signal = widened(graph, signal);
  }
  StageOutput first{{}, 0, conversion.size, 0, Rational::power_of_two(-bits)};
  if (pixels[1].size != pixels[0].size) {
    first.source = graph.add<FloatLightStage<Sample, 2>>(job, pixels);
  } else if (reads_narrow) {
    first.source = graph.add<FloatLightStage<Sample>>(job, pixels);
  } else if (narrow_bits) {
    first.source = graph.add<FloatLightStage<WideSample>>(job, pixels);
  } else {
    first.source = graph.add<DoubleLightStage>(job, pixels);
  }
  graph.describe(formatted("light ({}){}", to_string(job.path), narrow_bits ? "" : ", wide"),
                 kernels_of<LightKernels>().doubles.operate.backend);
  LightOutput output{{first, first, first}, job.is_correction};
  for (int c = 0; c < 3; ++c) {
    output.components[c].output = c;
    output.components[c].size = pixels[c].size;
    output.components[c].spare_bits = spare_bits[c];
  }
  return output;
}

}  // namespace itu
