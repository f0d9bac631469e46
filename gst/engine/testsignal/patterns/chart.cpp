// Draws the test chart that ituverify reads. test_chart.hpp describes its parts.
#include <cmath>
#include <numbers>

#include "engine/base/text.hpp"
#include "engine/standard/systems.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/test_chart.hpp"

namespace itu::builders {
namespace {

using namespace chart;

Origin origin_of(const Canvas& canvas) {
  const auto* system = std::ranges::find_if(kSystems, [&](const System& one) {
    return one.size == canvas.size && one.frame_rate == canvas.frame_rate &&
           one.scan == canvas.scan;
  });
  const auto& [layout, colorimetry, site] = canvas.encoding;
  return {system == kSystems.end() ? 0 : static_cast<int>(system - kSystems.begin()) + 1,
          canvas.size,
          canvas.scan == Scan::interlaced,
          canvas.field_order,
          layout.depth(0),
          layout.model(),
          colorimetry.range,
          colorimetry.transfer,
          colorimetry.primaries};
}

class TestChartPainter {
 public:
  explicit TestChartPainter(Scene& scene)
      : scene_{scene},
        canvas_{scene.canvas},
        unit_{static_cast<double>(canvas_.size.width) / kColumns} {}

  void add_codes(const Origin& origin) {
    scene_.add_box(scene_.all_rows(), {}, canvas_.grey({1, 5}));
    for (int y = kLeftRuler.top; y < kLeftRuler.bottom; ++y)
      add({kLeftRuler.left, kLeftRuler.right, y, y + 1}, canvas_.grey(y % 2 == 0 ? 1 : 0));
    const auto add_fixed = [&](const Box& box, std::uint64_t bits) {
      const auto bits_at = [bits](const RenderTime&) { return static_cast<std::uint32_t>(bits); };
      add_cells(box, kCells, bits_at, false);
    };
    add_fixed(kTopRuler, 0xaaaaaaaa);
    add_fixed(kOriginCode[0], origin.code() >> kCells);
    add_fixed(kOriginCode[1], origin.code());
    const auto number = [](const RenderTime& at) { return frame_code(at.frame); };
    add_cells(kFrameCode, kCells, number, true);
    const auto mark = [fields = origin.is_interlaced ? 2 : 1](const RenderTime& at) {
      return 1U << (kFieldMarkCount - 1 - ((at.frame * fields + at.field) & (kFieldMarkCount - 1)));
    };
    add_cells(kFieldMarks, kFieldMarkCount, mark, true);
  }

  void add_levels() {
    // Each patch is painted to the end of the box, so that no background shows between two.
    const auto from_part = [](Box box, int index) {
      static_assert(kColours.size() == kGreys.size());
      box.left = box.part(index, kGreys.size()).left;
      return box;
    };
    for (int i = 0; i < std::ssize(kColours); ++i) {
      const auto [r, g, b] = kColours.at(i);
      add(from_part(kColourPatches, i), canvas_.rgb({{{r, 100}, {g, 100}, {b, 100}}}));
    }
    for (int i = 0; i < std::ssize(kGreys); ++i)
      add(from_part(kGreyPatches, i), canvas_.grey({kGreys.at(i), 100}));
    const ColumnSpan ramp = across(kRamp);
    const CodeColour start = canvas_.grey(kRampStart);
    const CodeColour end = canvas_.grey(kRampStart + kRampRise);
    scene_.add_waveform(rows(kRamp), ramp, [=](double x) {
      return start + (end - start) * ((x - ramp.left) / (ramp.right - ramp.left));
    });
  }

  void add_waves() {
    const CodeColour middle = canvas_.grey({1, 2});
    const auto wave = [middle, peak = canvas_.ycbcr({Rational{1, 2}, kWavePeak, kWavePeak}) -
                                      middle](double units) {
      return middle + peak * std::sin(2 * std::numbers::pi * units / kWavePeriod);
    };
    scene_.add_waveform(rows(kWaveX), across(kWaveX), [wave, unit = unit_](double x) {
      return wave((x + 0.5) / unit - kWaveX.left);
    });
    const auto paint = [wave, span = across(kWaveY), height = canvas_.size.height](
                           CanvasRow& row, int y, const RenderTime&) {
      row.paint(span, wave((y + 0.5) * kRows / height - kWaveY.top));
    };
    scene_.layers.push_back({rows(kWaveY), paint, 1});
  }

  void add_detail(bool is_interlaced) {
    const std::array levels{canvas_.grey({1, 4}), canvas_.grey({3, 4})};
    scene_.add_waveform(rows(kDetailX), across(kDetailX),
                        [levels](double x) { return levels.at(std::lround(x) & 1); });
    const auto paint = [=, span = across(kDetailY)](CanvasRow& row, int y, const RenderTime&) {
      row.paint(span, levels.at((is_interlaced ? y / 2 : y) % 2));
    };
    scene_.layers.push_back({rows(kDetailY), paint, 1});
  }

 private:
  [[nodiscard]] RowSpan rows(const Box& box) const {
    return {row_at(box.top, canvas_.size.height), row_at(box.bottom, canvas_.size.height)};
  }
  [[nodiscard]] ColumnSpan across(const Box& box) const {
    return {box.left * unit_ - 0.5, box.right * unit_ - 0.5};
  }
  void add(const Box& box, const CodeColour& colour) {
    scene_.add_box(rows(box), across(box), colour);
  }

  // Draws `count` bits from left to right, high bit first, with white for a one.
  void add_cells(const Box& box, int count,
                 const std::function<std::uint32_t(const RenderTime&)>& bits_at, bool is_moving) {
    add(box, canvas_.grey(0));
    const auto paint = [=, whole = across(box), white = canvas_.grey(1)](CanvasRow& row, int,
                                                                         const RenderTime& time) {
      const std::uint32_t bits = bits_at(time);
      const double width = (whole.right - whole.left) / count;
      for (int first = 0, end = 0; first < count; first = ++end) {
        while (end < count && (bits >> (count - 1 - end) & 1) != 0) ++end;
        if (end > first) row.paint({whole.left + first * width, whole.left + end * width}, white);
      }
    };
    scene_.layers.push_back({rows(box), paint, Layer::kAllRows, is_moving});
  }

  Scene& scene_;
  const Canvas& canvas_;
  double unit_;  // the width of a grid unit, in samples
};

}  // namespace

void test_chart(Scene& scene, const SignalOptions& /*options*/) {
  scene.canvas.edges = Edges::shaped;
  scene.allows_text = false;
  const Size size = scene.canvas.size;
  if (size.width < kMinSize.width || size.height < kMinSize.height) {
    scene.warnings.push_back(formatted("The probe is too small to be read. Make it at least {}x{}.",
                                       kMinSize.width, kMinSize.height));
  }
  TestChartPainter painter{scene};
  painter.add_codes(origin_of(scene.canvas));
  painter.add_levels();
  painter.add_waves();
  painter.add_detail(scene.canvas.scan == Scan::interlaced);
}

}  // namespace itu::builders
