#include "engine/verify/chart_checks.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "engine/base/error.hpp"
#include "engine/verify/bars.hpp"

namespace itu {
namespace {

// The share of the finest detail that is left.
double detail_across(const SignalReader& picture, const ProbeView& view) {
  const auto [first, end] =
      columns_of(picture, 0).within(view.across(chart::kDetailAcross).middle(0.6));
  const std::vector<int> rows =
      some_rows(rows_of(picture, 0), view.down(chart::kDetailAcross).middle(0.5), 4);
  double sum = 0;
  for (const int y : rows) {
    const std::span<const Sample> row = picture.row(0, y);
    for (int x = first + 1; x < end; ++x) sum += (x % 2 == 0 ? -1 : 1) * (row[x] - row[x - 1]);
  }
  return std::abs(sum) * picture.scale(0).gain * 2 /
         std::max<double>((end - first - 1.0) * rows.size(), 1);
}

double detail_down(const SignalReader& picture, const ProbeView& view) {
  const int step = view.origin.is_interlaced ? 2 : 1;
  const int x = columns_of(picture, 0).within(view.across(chart::kDetailDown).middle(0)).first;
  const auto [first, end] = rows_of(picture, 0).within(view.down(chart::kDetailDown).middle(0.7));
  std::vector<int> column;
  for (int y = first; y < std::min(end, first + 48); ++y) column.push_back(picture.row(0, y)[x]);
  double sum = 0;
  for (std::size_t y = step; y < column.size(); ++y) sum += std::abs(column[y] - column[y - step]);
  return sum * picture.scale(0).gain * 2 / std::max<double>(std::ssize(column) - step, 1);
}

// The phase of a sine of the chart's period, whatever constant is added.
class WaveFit {
 public:
  void add(std::complex<double> turn, double value) {
    count_ += 1;
    turns_ += turn;
    values_ += value;
    products_ += turn * value;
    doubled_ += turn * turn;
  }

  // In the chart's units. Empty if too little of the wave is left.
  [[nodiscard]] std::optional<double> delay() const {
    // The samples need not cover whole periods, so cosine and sine are not quite independent.
    const std::complex<double> sum = products_ - turns_ * values_ / count_;
    const std::complex<double> skew = doubled_ - turns_ * turns_ / count_;
    const double weight = count_ - std::norm(turns_) / count_;
    const std::complex<double> wave =
        2.0 * (weight * sum - skew * std::conj(sum)) / (weight * weight - std::norm(skew));
    if (!(std::abs(wave) > 0.03)) return std::nullopt;
    const double along = std::abs(wave.imag());
    return std::atan2(wave.imag() < 0 ? wave.real() : -wave.real(), along) * chart::kWavePeriod /
           (2 * std::numbers::pi);
  }

 private:
  double count_ = 0;
  double values_ = 0;
  std::complex<double> turns_, products_, doubled_;
};

std::complex<double> turn_at(double units) {
  return std::polar(1.0, 2 * std::numbers::pi * units / chart::kWavePeriod);
}

// Red and blue carry the waves as Cr and Cb do.
std::array<int, 2> tinted_components(const SignalReader& picture) {
  return {picture.encoding().layout.model() == ColourModel::rgb ? 0 : 1, 2};
}

double shift_across(const SignalReader& picture, const ProbeView& view, int c) {
  const Lattice columns = columns_of(picture, c);
  const auto [first, end] = columns.within(view.across(chart::kWaveAcross).middle(0.75));
  const std::complex<double> step = turn_at(columns.axis.factor / view.x.unit);
  WaveFit fit;
  for (const int y : some_rows(rows_of(picture, c), view.down(chart::kWaveAcross).middle(0.7), 4)) {
    const std::span<const Sample> row = picture.row(c, y);
    std::complex<double> turn =
        turn_at((columns.place_of(first) - view.x(chart::kWaveAcross.left)) / view.x.unit);
    for (int x = first; x < end; ++x, turn *= step) fit.add(turn, picture.scale(c)(row[x]));
  }
  return fit.delay().value_or(0) * view.x.unit;
}

double shift_down(const SignalReader& picture, const ProbeView& view, int c) {
  const Lattice rows = rows_of(picture, c);
  const auto [first, end] =
      columns_of(picture, c).within(view.across(chart::kWaveDown).middle(0.6));
  WaveFit fit;
  for (const int y : some_rows(rows, view.down(chart::kWaveDown).middle(2.0 / 3), 40)) {
    const std::span<const Sample> row = picture.row(c, y);
    int sum = 0;
    for (int x = first; x < end; ++x) sum += row[x];
    fit.add(turn_at((rows.place_of(y) - view.y(chart::kWaveDown.top)) / view.y.unit),
            picture.scale(c)(static_cast<double>(sum) / (end - first)));
  }
  return fit.delay().value_or(0) * view.y.unit;
}

// True if the low bits of every code repeat its high ones.
bool repeats_bits(std::span<const int> codes, int depth) {
  return std::ranges::any_of(std::array{8, 10, 12}, [&](int real) {
    return real < depth && std::ranges::all_of(codes, [&](int code) {
             return (code & ((1 << (depth - real)) - 1)) == code >> real;
           });
  });
}

}  // namespace

bool is_resized_down(const ProbeView& view) {
  return std::abs(view.y.unit * chart::kRows - view.origin.size.height) > 1.5;
}

void judge_size(const SignalReader& picture, const ProbeView& view, Verdict& verdict) {
  const Size made = view.origin.size;
  const Size size = picture.size();
  const Size whole{static_cast<int>(std::lround(view.x.unit * chart::kColumns)),
                   static_cast<int>(std::lround(view.y.unit * chart::kRows))};
  const double factor = view.x.unit * chart::kColumns / made.width;
  const auto text_of = [](Size one) { return formatted("{}x{}", one.width, one.height); };
  // A change of field order moves the picture by a row.
  const bool has_moved = std::abs(view.x.start) > 0.75 ||
                         std::abs(view.y.start) > (view.origin.is_interlaced ? 1.6 : 0.75);
  const bool is_resized = std::abs(whole.width - made.width) > 1 || is_resized_down(view);
  if (size != made || has_moved || is_resized) {
    verdict.faults[Fault::scaled] = {
        factor, formatted("The picture was made at {}, and now spans {} from {},{} in a frame of "
                          "{}, so look for a step that scales, crops or adds borders.",
                          text_of(made), text_of(is_resized ? whole : made),
                          std::lround(view.x.start), std::lround(view.y.start), text_of(size))};
    return;
  }
  constexpr double kEnough = 0.55;
  const double across = detail_across(picture, view);
  const double down = verdict.has(Fault::deinterlaced) ? 1 : detail_down(picture, view);
  if (across >= kEnough && down >= kEnough) return;
  const System* system = view.origin.named_system();
  if (across >= kEnough && system != nullptr && system->scan == Scan::segmented) {
    verdict.faults[Fault::deinterlaced] = {
        1, "The two segments of PsF are mixed, so put itupsfdec in the place of the deinterlacer."};
    return;
  }
  verdict.faults[Fault::scaled] = {
      factor,
      formatted("The size is right, but only {}% of the finest detail is left {} the picture, so "
                "look for a step that scales and one that scales back, or for a filter.",
                std::lround(100 * std::min(across, down)), across < down ? "across" : "down")};
}

void judge_depth(const SignalReader& picture, const ProbeView& view, Verdict& verdict) {
  const int c = picture.encoding().layout.model() == ColourModel::rgb ? 1 : 0;
  const int depth = picture.encoding().layout.depth(c);
  const auto [first, end] = columns_of(picture, c).within(view.across(chart::kRamp).middle(0.94));
  std::vector<int> codes;
  for (const int y : some_rows(rows_of(picture, c), view.down(chart::kRamp).middle(0.5), 2)) {
    for (const Sample sample : picture.row(c, y).subspan(first, end - first))
      codes.push_back((sample + 32768) >> (16 - depth));
  }
  // How many codes are really in use, for which a rare one counts little.
  const auto [least, most] = std::ranges::minmax(codes);
  std::vector<int> counts(most - least + 1);
  for (const int code : codes) ++counts[code - least];
  double entropy = 0;
  for (const int count : counts) {
    const double share = count / static_cast<double>(codes.size());
    if (count > 0) entropy -= share * std::log2(share);
  }
  const double spanned = std::log2(counts.size());
  const double bits = depth + entropy - spanned;
  const double measurable = depth + std::log2((end - first) / 2.0) - spanned;
  const auto due =
      std::min<double>({1.0 * depth, std::max(view.origin.depth, 10) * 1.0, measurable});

  if (bits < due - 1.25) {
    verdict.faults[Fault::bit_depth] = {
        bits, formatted("Only about {} of the format's {} bits are real, so look for a source or a "
                        "step with a shallower format.",
                        std::lround(bits), depth)};
  } else if (picture.encoding().colorimetry.range == Range::limited && repeats_bits(codes, depth)) {
    verdict.faults[Fault::bit_depth] = {
        bits,
        "The depth was widened by repeating bits, which raises every limited-range level, so "
        "widen it with ituconvert."};
  } else if (depth != view.origin.depth) {
    verdict.notes.insert(formatted("The probe was made with {} bits, and the format has {}.",
                                   view.origin.depth, depth));
  }
}

void judge_chroma_place(const SignalReader& picture, const ProbeView& view, Verdict& verdict) {
  double across = 0;
  double down = 0;
  const auto keep_larger = [](double& kept, double shift) {
    if (std::abs(shift) > std::abs(kept)) kept = shift;
  };
  for (const int c : tinted_components(picture)) {
    keep_larger(across, shift_across(picture, view, c));
    keep_larger(down, shift_down(picture, view, c));
  }
  constexpr double kLeast = 0.35;
  if (std::max(std::abs(across), std::abs(down)) < kLeast) return;
  // Stock scalers ignore the sites, and subsampled rows do not follow a field that is moved.
  const bool is_resized = verdict.has(Fault::scaled);
  const bool moves_rows =
      is_resized || verdict.has(Fault::deinterlaced) || verdict.has(Fault::field_swap);
  const double enlarged = std::max(view.x.unit * chart::kColumns / view.origin.size.width, 1.0);
  if (std::abs(across) < (is_resized ? 0.9 * enlarged : kLeast) &&
      std::abs(down) < (moves_rows ? 2.2 * enlarged : kLeast)) {
    verdict.notes.insert(
        "Chroma is a little displaced, which scaling or a change to the fields accounts for.");
  } else {
    report_chroma_shift(across, down, verdict);
  }
}

}  // namespace itu
