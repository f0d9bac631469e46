// Measures the test chart's fine detail, its ramp and its chroma waves.
#include "engine/verify/chart_checks.hpp"

#include <cmath>
#include <complex>
#include <numbers>

namespace itu {
namespace {

// These two return the fraction of the finest detail that is left, from 0 to 1.
double horizontal_detail(const SignalReader& picture, const TestChartView& view) {
  const auto [first, end] = columns_of(picture, 0).within(view.across(chart::kDetailX).middle(0.6));
  const std::vector<int> rows =
      spread_rows(rows_of(picture, 0), view.down(chart::kDetailX).middle(0.5), 4);
  double sum = 0;
  for (const int y : rows) {
    const std::span<const Sample> row = picture.row(0, y);
    for (int x = first + 1; x < end; ++x) sum += (x % 2 == 0 ? -1 : 1) * (row[x] - row[x - 1]);
  }
  return std::abs(sum) * picture.scale(0).gain * 2 /
         std::max<double>((end - first - 1.0) * rows.size(), 1);
}

double vertical_detail(const SignalReader& picture, const TestChartView& view) {
  const int step = view.origin.is_interlaced ? 2 : 1;
  const int x = columns_of(picture, 0).within(view.across(chart::kDetailY).middle(0)).first;
  const auto [first, end] = rows_of(picture, 0).within(view.down(chart::kDetailY).middle(0.7));
  std::vector<int> column;
  for (int y = first; y < std::min(end, first + 48); ++y) column.push_back(picture.row(0, y)[x]);
  double sum = 0;
  for (std::size_t y = step; y < column.size(); ++y) sum += std::abs(column[y] - column[y - step]);
  return sum * picture.scale(0).gain * 2 / std::max<double>(std::ssize(column) - step, 1);
}

// Fits a sine of the chart's period plus a constant by least squares, to find the sine's phase.
class WaveFit {
 public:
  void add(std::complex<double> phasor, double value) {
    count_ += 1;
    phasors_ += phasor;
    values_ += value;
    products_ += phasor * value;
    doubled_ += phasor * phasor;
  }

  // The delay is in grid units. It is empty if too little of the wave is left.
  [[nodiscard]] std::optional<double> delay() const {
    // The samples need not cover whole periods, so cosine and sine are not quite independent.
    const std::complex<double> sum = products_ - phasors_ * values_ / count_;
    const std::complex<double> skew = doubled_ - phasors_ * phasors_ / count_;
    const double weight = count_ - std::norm(phasors_) / count_;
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
  std::complex<double> phasors_, products_, doubled_;
};

std::complex<double> phasor_at(double units) {
  return std::polar(1.0, 2 * std::numbers::pi * units / chart::kWavePeriod);
}

// The waves are in Cb and Cr. In R'G'B', red and blue carry them in the same way.
std::array<int, 2> wave_components(const SignalReader& picture) {
  return {picture.encoding().layout.model() == ColourModel::rgb ? 0 : 1, 2};
}

double horizontal_shift(const SignalReader& picture, const TestChartView& view, int c) {
  const SampleAxis columns = columns_of(picture, c);
  const auto [first, end] = columns.within(view.across(chart::kWaveX).middle(0.75));
  const std::complex<double> step = phasor_at(columns.axis.factor / view.x.unit);
  WaveFit fit;
  for (const int y : spread_rows(rows_of(picture, c), view.down(chart::kWaveX).middle(0.7), 4)) {
    const std::span<const Sample> row = picture.row(c, y);
    std::complex<double> phasor =
        phasor_at((columns.position_of(first) - view.x(chart::kWaveX.left)) / view.x.unit);
    for (int x = first; x < end; ++x, phasor *= step) fit.add(phasor, picture.scale(c)(row[x]));
  }
  return fit.delay().value_or(0) * view.x.unit;
}

double vertical_shift(const SignalReader& picture, const TestChartView& view, int c) {
  const SampleAxis rows = rows_of(picture, c);
  const auto part = columns_of(picture, c).within(view.across(chart::kWaveY).middle(0.6));
  WaveFit fit;
  for (const int y : spread_rows(rows, view.down(chart::kWaveY).middle(2.0 / 3), 40)) {
    fit.add(phasor_at((rows.position_of(y) - view.y(chart::kWaveY.top)) / view.y.unit),
            picture.scale(c)(mean_of(picture.row(c, y), part)));
  }
  return fit.delay().value_or(0) * view.y.unit;
}

// Returns true if the low bits of every code repeat its high bits.
bool repeats_bits(std::span<const int> codes, int depth) {
  return std::ranges::any_of(std::array{8, 10, 12}, [&](int real) {
    return real < depth && std::ranges::all_of(codes, [&](int code) {
             return (code & ((1 << (depth - real)) - 1)) == code >> real;
           });
  });
}

}  // namespace

void check_size(const SignalReader& picture, const TestChartView& view, Verdict& verdict) {
  const Size original = view.origin.size;
  const Size size = picture.size();
  const Size whole{static_cast<int>(std::lround(view.x.unit * chart::kColumns)),
                   static_cast<int>(std::lround(view.y.unit * chart::kRows))};
  const double factor = view.x.unit * chart::kColumns / original.width;
  const auto text_of = [](Size one) { return formatted("{}x{}", one.width, one.height); };
  // An interlaced picture may move by one row, because a change of field order does that.
  const bool has_moved = std::abs(view.x.start) > 0.75 ||
                         std::abs(view.y.start) > (view.origin.is_interlaced ? 1.6 : 0.75);
  const bool is_resized = std::abs(whole.width - original.width) > 1 || view.has_new_height();
  if (size != original || has_moved || is_resized) {
    verdict.add(Fault::scaled, factor,
                "The picture was made at {}, and now spans {} from {},{} in a frame of {}, so look "
                "for a step that scales, crops or adds borders.",
                text_of(original), text_of(is_resized ? whole : original),
                std::lround(view.x.start), std::lround(view.y.start), text_of(size));
    return;
  }
  constexpr double kMinKept = 0.55;
  const double across = horizontal_detail(picture, view);
  const double down = verdict.has(Fault::deinterlaced) ? 1 : vertical_detail(picture, view);
  if (across >= kMinKept && down >= kMinKept) return;
  const System* system = view.origin.named_system();
  if (across >= kMinKept && system != nullptr && system->scan == Scan::segmented) {
    verdict.add(
        Fault::deinterlaced, 1,
        "The two segments of PsF are mixed, so put itupsfdec in the place of the deinterlacer.");
    return;
  }
  verdict.add(Fault::scaled, factor,
              "The size is right, but only {}% of the finest detail is left {} the picture, so "
              "look for a step that scales and one that scales back, or for a filter.",
              std::lround(100 * std::min(across, down)), across < down ? "across" : "down");
}

void check_depth(const SignalReader& picture, const TestChartView& view, Verdict& verdict) {
  const int c = grey_component(picture);
  const int depth = picture.encoding().layout.depth(c);
  const auto [first, end] = columns_of(picture, c).within(view.across(chart::kRamp).middle(0.94));
  std::vector<int> codes;
  for (const int y : spread_rows(rows_of(picture, c), view.down(chart::kRamp).middle(0.5), 2)) {
    for (const Sample sample : picture.row(c, y).subspan(first, end - first))
      codes.push_back((sample + 32768) >> (16 - depth));
  }
  // The entropy tells how many of the ramp's codes are really in use. A rare code counts little.
  const auto [low, high] = std::ranges::minmax(codes);
  std::vector<int> counts(high - low + 1);
  for (const int code : codes) ++counts[code - low];
  double entropy = 0;
  for (const int count : counts) {
    const double fraction = count / static_cast<double>(codes.size());
    if (count > 0) entropy -= fraction * std::log2(fraction);
  }
  const double spanned = std::log2(counts.size());
  const double bits = depth + entropy - spanned;
  const double measurable = depth + std::log2((end - first) / 2.0) - spanned;
  const auto expected_bits =
      std::min<double>({1.0 * depth, std::max(view.origin.depth, 10) * 1.0, measurable});

  if (bits < expected_bits - 1.25) {
    verdict.add(Fault::bit_depth, bits,
                "Only about {} of the format's {} bits are real, so look for a source or a step "
                "with a shallower format.",
                std::lround(bits), depth);
  } else if (picture.encoding().colorimetry.range == Range::limited && repeats_bits(codes, depth)) {
    verdict.add(Fault::bit_depth, bits,
                "The depth was widened by repeating bits, which raises every limited-range level, "
                "so widen it with ituconvert.");
  } else if (depth != view.origin.depth) {
    verdict.notes.insert(formatted("The probe was made with {} bits, and the format has {}.",
                                   view.origin.depth, depth));
  }
}

void check_chroma_position(const SignalReader& picture, const TestChartView& view,
                           Verdict& verdict) {
  double across = 0;
  double down = 0;
  const auto keep_larger = [](double& kept, double shift) {
    if (std::abs(shift) > std::abs(kept)) kept = shift;
  };
  for (const int c : wave_components(picture)) {
    keep_larger(across, horizontal_shift(picture, view, c));
    keep_larger(down, vertical_shift(picture, view, c));
  }
  constexpr double kMinShift = 0.35;
  if (std::max(std::abs(across), std::abs(down)) < kMinShift) return;
  // Some shift is expected after other faults: stock scalers ignore chroma siting, and subsampled
  // rows do not follow a field that is moved.
  const bool is_resized = verdict.has(Fault::scaled);
  const bool moves_rows =
      is_resized || verdict.has(Fault::deinterlaced) || verdict.has(Fault::field_swap);
  const double enlarged = std::max(view.x.unit * chart::kColumns / view.origin.size.width, 1.0);
  if (std::abs(across) < (is_resized ? 0.9 * enlarged : kMinShift) &&
      std::abs(down) < (moves_rows ? 2.2 * enlarged : kMinShift)) {
    verdict.notes.insert(
        "Chroma is a little displaced, which scaling or a change to the fields accounts for.");
  } else {
    verdict.add_chroma_shift(across, down);
  }
}

}  // namespace itu
