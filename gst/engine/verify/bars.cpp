// Finds seven evenly spaced colour bars, and checks their colours, chroma timing and sub-black.
#include "engine/verify/bars.hpp"

#include <cmath>

#include "engine/base/no_destroy.hpp"
#include "engine/testsignal/bt2111.hpp"
#include "engine/verify/colour_readings.hpp"

namespace itu {
namespace {

constexpr int kBars = 7;
constexpr double kOneCode = 1.0 / 219;  // one 8-bit code, as a signal value

struct BarKind {
  const char* nick;
  double white;
  double colours;
};
constexpr std::array<BarKind, 3> kBarKinds{
    {{"bars75", 0.75, 0.75}, {"bars100", 1, 1}, {"ebu-bars", 1, 0.75}}};

Colours colours_of(const BarKind& kind) {
  Colours colours;
  for (int bar = 0; bar < kBars; ++bar) {
    const double level = bar == 0 ? kind.white : kind.colours;
    const auto primary = [&](int bit) { return (bar & bit) == 0 ? level : 0; };
    colours.push_back({primary(2), primary(4), primary(1)});
  }
  return colours;
}

double distance(const PatchLevels& a, const PatchLevels& b) {
  const auto gap = [&](int c) { return std::abs(a.mean[c] - b.mean[c]); };
  return std::max({gap(0), gap(1), gap(2)});
}

// Returns the runs of one colour along the rows in `down` that are wide enough to be a bar.
std::vector<Interval> find_flat_runs(const SignalReader& picture, Interval down) {
  constexpr int kPoints = 128;
  const double pitch = static_cast<double>(picture.size().width) / kPoints;
  std::vector<Interval> points;
  points.reserve(kPoints);
  for (int i = 0; i < kPoints; ++i)
    points.push_back(Interval{i * pitch, (i + 1) * pitch}.middle(0.4));
  const std::vector<PatchLevels> patches = measure_patches(picture, points, down);
  std::vector<Interval> found;
  for (int first = 0, end = 1; first < kPoints; first = end++) {
    while (end < kPoints && distance(patches[end], patches[end - 1]) < 4 * kOneCode &&
           distance(patches[end], patches[first]) < 10 * kOneCode) {
      ++end;
    }
    if (end - first >= kPoints / 20) found.push_back({first * pitch, end * pitch});
  }
  return found;
}

// Returns the interval from the first bar's left edge to the last bar's right edge, if the bars are
// evenly spaced. It uses the inner edges, because the outer bars may be cropped or join a border.
std::optional<Interval> extent_of(std::span<const Interval> bars) {
  const auto edge = [&](int i) { return (bars[i - 1].to + bars[i].from) / 2; };
  const double width = (edge(kBars - 1) - edge(1)) / (kBars - 2);
  for (int i = 1; i < kBars; ++i) {
    if (std::abs(edge(i) - edge(1) - (i - 1) * width) > width / 6 ||
        bars[i].from - bars[i - 1].to > width / 2) {
      return std::nullopt;
    }
  }
  return Interval{edge(1) - width, edge(kBars - 1) + width};
}

// Locates the edge where a component goes from the level `from` to `to`, by the area under it.
double edge_in(const SignalReader& picture, int c, int y, Interval around, double from, double to) {
  const SampleAxis columns = columns_of(picture, c);
  const std::span<const Sample> row = picture.row(c, y / rows_of(picture, c).axis.factor);
  const auto [first, end] = columns.within(around);
  double before = 0;
  for (int x = first; x < end; ++x) before += (picture.scale(c)(row[x]) - to) / (from - to);
  return columns.position_of(first) + (before - 0.5) * columns.axis.factor;
}

void check_edges(const SignalReader& picture, Interval extent, int y,
                 std::span<const PatchLevels> patches, Verdict& verdict) {
  if (picture.encoding().layout.model() != ColourModel::ycbcr) return;
  double shift = 0;
  for (int i = 1; i < kBars; ++i) {
    const Vector3<double>& from = patches[i - 1].mean;
    const Vector3<double>& to = patches[i].mean;
    const int c = std::abs(to[1] - from[1]) > std::abs(to[2] - from[2]) ? 1 : 2;
    if (std::min(std::abs(to[0] - from[0]), std::abs(to[c] - from[c])) < 6 * kOneCode) return;
    const Interval around{extent.at((i - 0.2) / kBars), extent.at((i + 0.2) / kBars)};
    shift += (edge_in(picture, c, y, around, from[c], to[c]) -
              edge_in(picture, 0, y, around, from[0], to[0])) /
             (kBars - 1);
  }
  // Generators put an edge on the nearest chroma sample, so only a larger shift is a fault.
  if (std::abs(shift) > 0.4 + columns_of(picture, 1).axis.factor / 2.0)
    verdict.add_chroma_shift(shift, 0);
}

// Recognises RP 219 by its bottom band, and checks that the step below black is still there.
void check_rp219(const SignalReader& picture, Interval extent, Verdict& verdict) {
  std::vector<Interval> positions;
  // In bar widths, these are the positions of 15% grey, white, black, -2% and +4%.
  for (const double bars : {-0.3, 2.5, 3.9, 4.5, 5.83})
    positions.push_back({extent.at((bars - 0.06) / kBars), extent.at((bars + 0.06) / kBars)});
  const double height = picture.size().height;
  const std::vector<PatchLevels> bottom =
      measure_patches(picture, positions, {0.78 * height, 0.82 * height});
  const auto level = [&](int i) { return bottom[i].mean[grey_component(picture)]; };
  const double black = level(2);
  if (positions[0].from < 0 || level(1) - black < 0.65 || std::abs(level(0) - black - 0.14) > 0.08)
    return;
  verdict.signal = "rp219";
  const double kept = (black - level(3)) / (0.02 * (level(1) - black));
  if (kept < 0.35) verdict.add_clipping(kept, "sub-black", picture.encoding().colorimetry.range);
}

// Recognises BT.2111 by the steps below its bars, and adds them to `patches`. Their level tells HLG
// from PQ, and either from a conversion of the other. The result is empty if there are no steps.
std::optional<Verdict> verify_bt2111(const SignalReader& picture, Interval extent,
                                     std::vector<PatchLevels> patches) {
  using bt2111::kStepColumns;
  std::vector<Interval> positions;
  const auto at = [&](int column) {
    return extent.at(static_cast<double>(column - kStepColumns.front()) /
                     (kStepColumns.back() - kStepColumns.front()));
  };
  for (std::size_t i = 1; i < kStepColumns.size(); ++i)
    positions.push_back(Interval{at(kStepColumns.at(i - 1)), at(kStepColumns.at(i))}.middle(0.4));
  const double height = picture.size().height;
  const std::vector<PatchLevels> steps =
      measure_patches(picture, positions, {0.615 * height, 0.635 * height});
  const auto level = [&](std::size_t i) { return steps[i].mean[grey_component(picture)]; };
  // Up to 50%, the steps rise after any tone mapping.
  for (std::size_t i = 2; i <= 6; ++i) {
    if (level(i) - level(i - 1) < 0.01 || std::abs(level(i) - level(i - 1)) > 0.35)
      return std::nullopt;
  }
  if (level(11) - level(1) < 0.5) return std::nullopt;

  // The fit leaves out sub-black and super-white, which a step may clip at any level.
  patches.insert(patches.end(), steps.begin() + 1, steps.end() - 1);
  const Colorimetry& stream = picture.encoding().colorimetry;
  ColourReadings readings;
  for (const DynamicRange range : {DynamicRange::hlg, DynamicRange::pq}) {
    const bt2111::Levels levels =
        bt2111::levels_for(range, stream.range, picture.encoding().layout.depth(0));
    const auto main = static_cast<double>(levels.main);
    Colours colours = colours_of({"", main, main});
    for (const Rational& step : std::span{levels.steps}.subspan(1, 11))
      colours.emplace_back().fill(static_cast<double>(step));
    readings.add(colours, colorimetry_of(range), stream);
  }
  const ChainFit fit = fit_chain(picture, readings.candidates(), patches);
  Verdict verdict;
  verdict.signal = "bt2111";
  report_fit(fit, picture, readings.expected(fit.candidate), patches, kPatchTolerance, verdict);
  readings.report(fit.candidate, verdict);
  // Only bars that were not converted still reach beyond black and white.
  const double kept =
      std::min((level(1) - level(0)) / (60.0 / 876), (level(12) - level(11)) / (79.0 / 876));
  if (readings.is_unconverted(fit.candidate) && kept < 0.6)
    verdict.add_clipping(kept, "sub-black and super-white", stream.range);
  return verdict;
}

Verdict verify_bars_in(const SignalReader& picture, Interval down) {
  constexpr double kMaxError = 30;
  static const auto& candidates = no_destroy(
      std::array{colours_of(kBarKinds[0]), colours_of(kBarKinds[1]), colours_of(kBarKinds[2])});
  const std::vector<Interval> found = find_flat_runs(picture, down);
  for (std::size_t first = 0; first + kBars <= found.size(); ++first) {
    const std::span bars = std::span{found}.subspan(first, kBars);
    const std::optional<Interval> extent = extent_of(bars);
    if (!extent) continue;
    std::vector<Interval> middles;
    for (const Interval& bar : bars) middles.push_back(bar.middle(0.5));
    const std::vector<PatchLevels> patches = measure_patches(picture, middles, down);
    // The first bar is white and the second is not. Testing that first avoids most of the fits.
    const auto saturation = [&](int i) {
      const auto [low, high] = std::ranges::minmax(picture.to_rgb() * patches[i].mean);
      return high - low;
    };
    if (saturation(0) > 0.15 || saturation(1) < 0.15) continue;
    Verdict verdict = verify_bt2111(picture, *extent, patches).value_or(Verdict{});
    if (verdict.signal.empty()) {
      const ChainFit fit = fit_chain(picture, candidates, patches);
      if (fit.worst > kMaxError) continue;
      verdict.signal = kBarKinds.at(fit.candidate).nick;
      report_fit(fit, picture, candidates.at(fit.candidate), patches, kPatchTolerance, verdict);
      check_edges(picture, *extent, static_cast<int>(down.from), patches, verdict);
      if (fit.candidate == 0) check_rp219(picture, *extent, verdict);
    }
    verdict.is_bit_exact = verdict.worst_error == 0 && verdict.faults.empty();
    verdict.notes.insert("Bars do not show depth, size, fields or frames; the probe does.");
    return verdict;
  }
  return {};
}

}  // namespace

Verdict verify_bars(const SignalReader& picture) {
  if (picture.components() < 3) return {};
  // Three heights are tried, because an ident may cover one or two of them.
  for (const double fraction : {0.25, 0.54, 0.08}) {
    const double y = fraction * picture.size().height;
    if (Verdict verdict = verify_bars_in(picture, {y, y + 2}); !verdict.signal.empty())
      return verdict;
  }
  return {};
}

}  // namespace itu
