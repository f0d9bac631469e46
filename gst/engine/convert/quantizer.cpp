#include "engine/convert/quantizer.hpp"

#include "engine/base/text.hpp"
#include "engine/convert/resample.hpp"

namespace itu {
namespace {

// An 8x8 Bayer pattern in steps of 1/64 of a code, from -63/128 to 63/128. Together with the half
// that rounds, it lies strictly between 0 and 1, so it never changes a value that is already a
// whole code.
class BayerPattern final : public StageOf<Sample> {
 public:
  static constexpr int kSpareBits = 8;
  static constexpr Rational kUnit = Rational::power_of_two(-7 - kSpareBits);

  BayerPattern(int width, int fields) : StageOf{width, 1}, fields_{fields} {}

 private:
  void compute(int y, int slot) override {
    // Each field gets the whole pattern. Half of the pattern would bias the field, and cause
    // flicker.
    const int row = y / fields_;
    std::array<Sample, 8> period{};
    for (int x = 0; x < 8; ++x) {
      int rank = 0;
      for (int bit = 0; bit < 3; ++bit) {
        rank = rank << 2 | ((x ^ row) >> bit & 1) << 1 | (row >> bit & 1);
      }
      period[x] = static_cast<Sample>((2 * rank - 63) * (1 << kSpareBits));
    }
    const std::span<Sample> out = line(0, slot);
    for (std::size_t x = 0; x < out.size(); x += 8) std::ranges::copy(period, out.data() + x);
  }

  int fields_;
};

}  // namespace

AffineMap Formula::rounded() const {
  AffineMap map{{}, offset + Rational{1, 2}, limits};
  for (const auto& [signal, gain] : terms) {
    map.terms.push_back({gain * signal.unit, signal.spare_bits});
  }
  return map;
}

void add_dither(RowGraph& graph, Formula& formula, PictureStructure structure) {
  if (formula.terms.empty()) return;
  if (as_integers(formula.rounded()).denominator == 1 && formula.offset.den() == 1) return;
  const Size size = formula.terms[0].signal.size;
  auto* pattern =
      graph.add<BayerPattern>(size.width, structure == PictureStructure::two_fields ? 2 : 1);
  formula.terms.push_back({{pattern, 0, size, BayerPattern::kSpareBits, BayerPattern::kUnit}, 1});
}

Quantizer::Quantizer(RowGraph& graph, int component, const Formula& formula)
    : component_{component}, doubles_{formula.doubles} {
  const AffineMap map = formula.rounded();
  std::vector<StageOutput> signals;
  signals.reserve(formula.terms.size());
  for (const Formula::Term& term : formula.terms) signals.push_back(term.signal);
  const bool narrow = formula.is_narrow();
  const std::string step = formatted("affine map of {}", signals.size());

  if (signals.empty()) {
    map_ = map.limits.clip(map.offset.floor());
  } else if (doubles_) {
    map_ = as_doubling(map).value();
    graph.describe(step + ", doubling chroma", kernels_.affine_doubling.backend);
  } else if (const auto shift = narrow ? as_shift(map) : std::nullopt) {
    map_ = *shift;
    graph.describe("shift", image_kernels_.shift.backend);
  } else if (const auto fixed = narrow ? as_narrow(map) : std::nullopt) {
    map_ = *fixed;
    graph.describe(step, kernels_.affine.backend);
  } else {
    for (StageOutput& signal : signals) signal = widened(graph, signal);
    map_ = as_wide(map);
    graph.describe(step + ", wide", kernels_.affine_wide.backend);
  }
  inputs_ = StageInputs{signals};
}

void Quantizer::run(int y, const RowTargets& targets) {
  const std::span<Code> out = targets.codes[component_];
  if (const auto* narrow = std::get_if<NarrowMap>(&map_)) {
    const TermLines<Sample> lines = inputs_.rows<Sample, kMaxTerms>(y);
    (doubles_ ? kernels_.affine_doubling : kernels_.affine).run(out, lines, *narrow);
  } else if (const auto* shift = std::get_if<ShiftMap>(&map_)) {
    image_kernels_.shift.run(out, inputs_.rows<Sample, 1>(y)[0], *shift);
  } else if (const auto* wide = std::get_if<WideMap>(&map_)) {
    kernels_.affine_wide.run(out, inputs_.rows<WideSample, kMaxTerms>(y), *wide);
  } else {
    std::ranges::fill(out, std::get<Code>(map_));
  }
}

}  // namespace itu
