#include "engine/scale/kernels/column_weights.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <tuple>

namespace itu {
namespace {

using Loads = ColumnShape::Loads;

constexpr int kLoadedInputs = 8;

// Returns the first input that each slot loads. `first` holds those that its outputs need.
std::array<int, 4> slot_starts(std::span<const int> first, Loads loads) {
  std::array<int, 4> starts{};
  for (int slot = 0; slot < 4; slot += 2) {
    int lower = std::ranges::min(first.subspan(4 * slot, 4));
    int upper = std::ranges::min(first.subspan(4 * slot + 4, 4));
    if (loads == Loads::common) lower = upper = std::ranges::min(first);
    if (loads == Loads::adjacent) lower = std::min(lower, upper - kLoadedInputs);
    for (int i = 0; loads == Loads::contiguous && i < 8; ++i)
      lower = std::min(lower, first[4 * slot + i] - 2 * i);
    if (loads == Loads::adjacent || loads == Loads::contiguous) upper = lower + kLoadedInputs;
    starts.at(slot) = lower;
    starts.at(slot + 1) = upper;
  }
  return starts;
}

// The pattern of the run that starts at output `x`. It is empty if the run does not fit the shape.
std::optional<ColumnPattern> pattern_at(const ColumnWeights<std::int16_t>& filter, int x,
                                        ColumnShape shape) {
  const auto output = [&](int i) { return x + 4 * shape.quad_in(i / 4) + i % 4; };
  std::array<int, ColumnPattern::kOutputs> first{};
  for (int i = 0; i < ColumnPattern::kOutputs; ++i) first[i] = filter.first[output(i)];
  const std::array<int, 4> starts = slot_starts(first, shape.loads);
  ColumnPattern pattern;
  for (int i = 0; i < ColumnPattern::kOutputs; ++i) {
    pattern.starts[i / 4] = starts[i / 4] - first[0];
    // An output whose first pair lies beyond the load starts earlier, with weights of zero.
    const int wanted = first[i] - starts[i / 4];
    const int place =
        shape.loads == Loads::contiguous ? 2 * (i % 4) : std::min(wanted, kLoadedInputs - 2);
    for (int byte = 0; byte < 4; ++byte) pattern.shuffle[4 * i + byte] = 2 * place + byte;
    for (int t = 0; t < filter.taps; ++t) {
      const std::int16_t weight = filter.weights[output(i) * filter.taps + t];
      const int tap = t + wanted - place;
      if (weight == 0) continue;
      if (tap / 2 >= shape.pairs) return std::nullopt;
      pattern.weights[tap / 2][2 * i + tap % 2] = weight;
    }
  }
  return pattern;
}

// The result is empty unless every run fits the shape.
std::vector<ColumnPattern> patterns_of(const ColumnWeights<std::int16_t>& filter,
                                       ColumnShape shape) {
  const int last_run = static_cast<int>(filter.first.size()) - ColumnPattern::kOutputs;
  const auto key_of = [](const ColumnPattern& p) {
    return std::tuple{p.starts, p.shuffle, p.weights};
  };
  std::vector<ColumnPattern> patterns;
  std::map<decltype(key_of({})), std::size_t> known;
  for (int next = 0; last_run >= 0 && next < std::ssize(filter.first);
       next += ColumnPattern::kOutputs) {
    // The last run overlaps the one before it, so that nothing is written past the row.
    const int x = std::min(next, last_run);
    const std::optional<ColumnPattern> pattern = pattern_at(filter, x, shape);
    if (!pattern) return {};
    const auto [found, is_new] = known.try_emplace(key_of(*pattern), patterns.size());
    if (is_new) patterns.push_back(*pattern);
    patterns[found->second].runs.push_back({x, filter.first[x]});
  }
  return patterns;
}

}  // namespace

ColumnFilter::ColumnFilter(ColumnWeights<std::int16_t> plain) : ColumnWeights{std::move(plain)} {
  for (; shape < kColumnShapes.size(); ++shape) {
    patterns = patterns_of(*this, kColumnShapes.at(shape));
    if (!patterns.empty()) return;
  }
}

}  // namespace itu
