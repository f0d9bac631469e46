// The colour bars of BT.2111-3, for HLG and PQ.
#include "engine/testsignal/bt2111.hpp"

#include <cmath>

#include "engine/testsignal/patterns.hpp"

namespace itu {
namespace bt2111 {
namespace {

// These are R'G'B' codes of 10 bits.
struct Codes {
  int main;
  std::array<int, 3> pluge;
  std::array<Vector3<int>, 6> bt709_bars;
};

// clang-format off
constexpr Codes kHlg{721, {48, 80, 99},
    {{{713, 719, 316}, {538, 709, 718}, {512, 706, 296}, {651, 286, 705}, {639, 269, 164}, {227, 147, 702}}}};
constexpr Codes kPq{573, {48, 80, 99},
    {{{569, 572, 381}, {485, 566, 571}, {474, 565, 368}, {537, 362, 564}, {531, 351, 257}, {318, 236, 563}}}};
constexpr Codes kFullRangePq{594, {0, 19, 41},
    {{{589, 593, 370}, {491, 586, 592}, {479, 585, 355}, {552, 348, 584}, {545, 335, 225}, {296, 201, 582}}}};
// clang-format on
constexpr std::array kNarrowSteps{4, 64, 152, 239, 327, 414, 502, 590, 677, 765, 852, 940, 1019};

}  // namespace

Levels levels_for(DynamicRange dynamic_range, Range range, int depth) {
  const bool is_full = dynamic_range == DynamicRange::pq && range == Range::full;
  const Codes& codes = is_full ? kFullRangePq : dynamic_range == DynamicRange::pq ? kPq : kHlg;
  Levels levels{{},
                {},
                {},
                {},
                {},
                is_full ? 857 : 798,
                is_full ? 0 : 4,
                is_full ? 0 : 64,
                is_full ? 1023 : 876};
  const auto signal = [&](int code) {
    return Rational{code - levels.black_code, levels.code_span};
  };
  levels.main = signal(codes.main);
  std::ranges::transform(codes.pluge, levels.pluge.begin(), signal);
  for (std::size_t i = 0; i < codes.bt709_bars.size(); ++i)
    std::ranges::transform(codes.bt709_bars.at(i), levels.bt709_bars.at(i).begin(), signal);
  std::ranges::transform(kNarrowSteps, levels.steps.begin(), signal);
  // Full range rounds each step from its percentage, at the stream's own depth.
  const int peak = (1 << depth) - 1;
  for (int i = 0; is_full && i < std::ssize(levels.steps); ++i)
    levels.steps.at(i) = {Rational{std::clamp(i - 1, 0, 10) * peak, 10}.round(), peak};
  levels.grey = levels.steps[5];
  return levels;
}

}  // namespace bt2111

namespace builders {

void bt2111_bars(Scene& scene, const SignalOptions& /*options*/) {
  using namespace bt2111;
  const Canvas& canvas = scene.canvas;
  const Colorimetry& colour = canvas.encoding.colorimetry;
  if (dynamic_range_of(colour.transfer) == DynamicRange::sdr)
    scene.warnings.emplace_back(
        "bt2111 is for HDR, and these are the codes of HLG in an SDR stream. Set dynamic-range to "
        "hlg or pq.");
  const int depth = canvas.encoding.layout.depth(0);
  const Levels levels = levels_for(dynamic_range_of(colour.transfer), colour.range, depth);
  const auto column = [&](int at_1920) { return canvas.column_at({at_1920, kWidth}); };

  const auto add_bars = [&](RowSpan rows, const Rational& level) {
    std::vector<Patch> bars{{0, canvas.grey(levels.grey)}};
    for (int i = 0; i < 7; ++i) {
      const auto primary = [&](int bit) { return (i & bit) == 0 ? level : 0; };
      bars.push_back({column(kBarColumns.at(i)), canvas.rgb({primary(2), primary(4), primary(1)})});
    }
    bars.push_back({column(kBarColumns.back()), canvas.grey(levels.grey)});
    scene.add_patches(rows, bars);
  };
  add_bars(scene.band(0, 12), 1);
  add_bars({scene.band(1, 12).first, scene.band(7, 12).first}, levels.main);

  const CodeColour white = canvas.grey(levels.main);
  const CodeColour black = canvas.grey(0);
  std::vector<Patch> steps{{0, white}};
  for (std::size_t i = 0; i < levels.steps.size(); ++i)
    steps.push_back({column(kStepColumns.at(i)), canvas.grey(levels.steps.at(i))});
  steps.push_back({column(kStepColumns.back()), white});
  scene.add_patches(scene.band(7, 12), steps);

  // In a larger picture, 10 bits repeat each code, and more bits fill the gaps between the codes.
  scene.add_waveform(
      scene.band(8, 12), canvas.columns(column(kBarColumns[0]), canvas.size.width),
      [=, swing = canvas.grey(1) - black,
       pitch = static_cast<double>(kWidth) / canvas.size.width](double x) {
        const double risen = x * pitch - levels.ramp_start_column;
        const double code = levels.ramp_start_code + (depth > 10 ? risen : std::floor(risen));
        const double signal = (code - levels.black_code) / levels.code_span;
        return black + swing * std::clamp(signal, static_cast<double>(levels.steps.front()),
                                          static_cast<double>(levels.steps.back()));
      });

  const auto bt709 = [&](int bar) { return canvas.rgb(levels.bt709_bars.at(bar)); };
  const auto pluge = [&](int step) { return canvas.grey(levels.pluge.at(step)); };
  std::vector<Patch> bottom{{0, bt709(0)},    {80, bt709(1)},   {160, bt709(2)}, {240, black},
                            {376, pluge(0)},  {446, black},     {514, pluge(1)}, {584, black},
                            {652, pluge(2)},  {722, black},     {960, white},    {1398, black},
                            {1680, bt709(3)}, {1760, bt709(4)}, {1840, bt709(5)}};
  for (Patch& patch : bottom) patch.first_column = column(patch.first_column);
  scene.add_patches(scene.band(3, 4), bottom);
}

}  // namespace builders
}  // namespace itu
