#include "engine/verify/bars.hpp"

#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/no_destroy.hpp"

namespace itu {
namespace {

constexpr int kBars = 7;
constexpr double kStep = 1.0 / 219;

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

double distance(const Flat& a, const Flat& b) {
  double most = 0;
  for (int c = 0; c < 3; ++c) most = std::max(most, std::abs(a.mean[c] - b.mean[c]));
  return most;
}

// The stretches of one colour along some rows, that are wide enough for a bar.
std::vector<Interval> plateaus(const SignalReader& picture, Interval down) {
  constexpr int kPoints = 128;
  const double pitch = static_cast<double>(picture.size().width) / kPoints;
  std::vector<Interval> points;
  points.reserve(kPoints);
  for (int i = 0; i < kPoints; ++i)
    points.push_back(Interval{i * pitch, (i + 1) * pitch}.middle(0.4));
  const std::vector<Flat> flats = measure_flats(picture, points, down);
  std::vector<Interval> found;
  for (int first = 0, end = 1; first < kPoints; first = end++) {
    while (end < kPoints && distance(flats[end], flats[end - 1]) < 4 * kStep &&
           distance(flats[end], flats[first]) < 10 * kStep) {
      ++end;
    }
    if (end - first >= kPoints / 20) found.push_back({first * pitch, end * pitch});
  }
  return found;
}

// From the first bar's left edge to the last one's right, if they are evenly spaced. The outer two
// may be cropped, or run into a border.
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

// Where a component passes from one bar to the next, by the area under it.
double edge_in(const SignalReader& picture, int c, int y, Interval around, double from, double to) {
  const Lattice columns = columns_of(picture, c);
  const std::span<const Sample> row = picture.row(c, y / rows_of(picture, c).axis.factor);
  const auto [first, end] = columns.within(around);
  double before = 0;
  for (int x = first; x < end; ++x) before += (picture.scale(c)(row[x]) - to) / (from - to);
  return columns.place_of(first) + (before - 0.5) * columns.axis.factor;
}

// Generators put an edge on the nearest chroma sample, so only a larger shift counts.
void judge_edges(const SignalReader& picture, Interval extent, int y, std::span<const Flat> flats,
                 Verdict& verdict) {
  if (picture.encoding().layout.model() != ColourModel::ycbcr) return;
  double shift = 0;
  for (int i = 1; i < kBars; ++i) {
    const Vector3<double>& from = flats[i - 1].mean;
    const Vector3<double>& to = flats[i].mean;
    const int c = std::abs(to[1] - from[1]) > std::abs(to[2] - from[2]) ? 1 : 2;
    if (std::min(std::abs(to[0] - from[0]), std::abs(to[c] - from[c])) < 6 * kStep) return;
    const Interval around{extent.at((i - 0.2) / kBars), extent.at((i + 0.2) / kBars)};
    shift += (edge_in(picture, c, y, around, from[c], to[c]) -
              edge_in(picture, 0, y, around, from[0], to[0])) /
             (kBars - 1);
  }
  if (std::abs(shift) > 0.4 + columns_of(picture, 1).axis.factor / 2.0)
    report_chroma_shift(shift, 0, verdict);
}

// RP 219 has grey on either side of its bars, and steps around black at its foot.
void judge_rp219(const SignalReader& picture, Interval extent, Verdict& verdict) {
  std::vector<Interval> places;
  for (const double bars : {-0.3, 2.5, 3.9, 4.5, 5.83})
    places.push_back({extent.at((bars - 0.06) / kBars), extent.at((bars + 0.06) / kBars)});
  const double height = picture.size().height;
  const std::vector<Flat> foot = measure_flats(picture, places, {0.78 * height, 0.82 * height});
  const auto level = [&](int i) { return grey_level(picture, foot[i]); };
  const double black = level(2);
  if (places[0].from < 0 || level(1) - black < 0.65 || std::abs(level(0) - black - 0.14) > 0.08)
    return;
  verdict.signal = "rp219";
  const double kept = (black - level(3)) / (0.02 * (level(1) - black));
  if (kept < 0.35) {
    report_clipping(kept, "sub-black", picture.encoding().colorimetry.range == Range::full,
                    verdict);
  }
}

Verdict judge_row(const SignalReader& picture, Interval down) {
  constexpr double kMostForBars = 30;
  static const auto& truths = no_destroy(
      std::array{colours_of(kBarKinds[0]), colours_of(kBarKinds[1]), colours_of(kBarKinds[2])});
  const std::vector<Interval> found = plateaus(picture, down);
  for (std::size_t first = 0; first + kBars <= found.size(); ++first) {
    const std::span bars = std::span{found}.subspan(first, kBars);
    const std::optional<Interval> extent = extent_of(bars);
    if (!extent) continue;
    std::vector<Interval> middles;
    for (const Interval& bar : bars) middles.push_back(bar.middle(0.5));
    const std::vector<Flat> flats = measure_flats(picture, middles, down);
    // The first is white and the second is not, which spares most of the search.
    const auto tint = [&](int i) {
      const auto [least, most] = std::ranges::minmax(picture.to_rgb() * flats[i].mean);
      return most - least;
    };
    if (tint(0) > 0.15 || tint(1) < 0.3) continue;
    const Fit fit = fit_chain(picture, truths, flats);
    if (fit.worst > kMostForBars) continue;

    Verdict verdict;
    verdict.signal = kBarKinds.at(fit.truth).nick;
    report_fit(fit, picture, truths.at(fit.truth), flats, kTolerance, verdict);
    judge_edges(picture, *extent, static_cast<int>(down.from), flats, verdict);
    if (fit.truth == 0) judge_rp219(picture, *extent, verdict);
    verdict.is_bit_exact = verdict.worst_error == 0 && verdict.faults.empty();
    verdict.notes.insert("Bars do not show depth, size, fields or frames; the probe does.");
    return verdict;
  }
  return {};
}

}  // namespace

Verdict judge_bars(const SignalReader& picture) {
  // An ident may cover one or two of these.
  for (const double share : {0.25, 0.54, 0.08}) {
    const double y = share * picture.size().height;
    if (picture.components() < 3) break;
    if (Verdict verdict = judge_row(picture, {y, y + 2}); !verdict.signal.empty()) return verdict;
  }
  return {};
}

void report_chroma_shift(double across, double down, Verdict& verdict) {
  const bool is_down = std::abs(down) > std::abs(across);
  std::vector<std::string> ways;
  if (std::abs(across) > 0.1)
    ways.push_back(formatted("{} luma samples to the {}", roughly(std::abs(across)),
                             across < 0 ? "left" : "right"));
  if (std::abs(down) > 0.1)
    ways.push_back(formatted("{} rows too {}", roughly(std::abs(down)), down < 0 ? "high" : "low"));
  verdict.faults[Fault::chroma_shift] = {
      is_down ? down : across, formatted("Chroma lies {}: a step has resampled it from the wrong "
                                         "site, so check chroma-site there, or use ituconvert.",
                                         joined(ways, " and "))};
}

}  // namespace itu
