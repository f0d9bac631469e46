// The signal that ituverify reads.
#include <cmath>
#include <numbers>

#include "engine/base/error.hpp"
#include "engine/standard/systems.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/test_chart.hpp"

namespace itu::design {
namespace {

chart::Origin origin_of(const Canvas& canvas) {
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

class ProbePainter {
 public:
  explicit ProbePainter(Scene& scene)
      : scene_{scene},
        canvas_{scene.canvas},
        unit_{static_cast<double>(canvas_.size.width) / chart::kColumns} {}

  void add_codes(const chart::Origin& origin) {
    using namespace chart;
    scene_.add_box(scene_.all_rows(), {}, canvas_.grey({1, 5}));
    for (int y = kLadder.top; y < kLadder.bottom; ++y)
      add({kLadder.left, kLadder.right, y, y + 1}, canvas_.grey(y % 2 == 0 ? 1 : 0));
    add_cells(
        kClock, kCells, [](const RenderTime&) { return 0xaaaaaaaa; }, false);
    for (const int half : {0, 1}) {
      const auto bits = static_cast<std::uint32_t>(origin.code() >> kCells * (1 - half));
      add_cells(
          kOriginCode.at(half), kCells, [bits](const RenderTime&) { return bits; }, false);
    }
    add_cells(
        kFrameCode, kCells, [](const RenderTime& at) { return frame_code(at.frame); }, true);
    const auto mark = [fields = origin.is_interlaced ? 2 : 1](const RenderTime& at) {
      return 1U << (kInstants - 1 - ((at.frame * fields + at.field) & (kInstants - 1)));
    };
    add_cells(kInstantMarks, kInstants, mark, true);
  }

  void add_levels() {
    using namespace chart;
    // To the end, so that no background shows where two meet.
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
    const Stretch ramp = across(kRamp);
    scene_.add_shade(rows(kRamp), ramp,
                     [=, start = canvas_.grey(kRampStart),
                      end = canvas_.grey(kRampStart + kRampRise)](double x) {
                       return start + (end - start) * ((x - ramp.left) / (ramp.right - ramp.left));
                     });
  }

  void add_waves() {
    using namespace chart;
    const Ink middle = canvas_.grey({1, 2});
    const auto wave = [middle, peak = canvas_.ycbcr({Rational{1, 2}, kWavePeak, kWavePeak}) -
                                      middle](double units) {
      return middle + peak * std::sin(2 * std::numbers::pi * units / kWavePeriod);
    };
    scene_.add_shade(rows(kWaveAcross), across(kWaveAcross), [wave, unit = unit_](double x) {
      return wave((x + 0.5) / unit - kWaveAcross.left);
    });
    const auto paint = [wave, stretch = across(kWaveDown), height = canvas_.size.height](
                           Row& row, int y, const RenderTime&) {
      row.paint(stretch, wave((y + 0.5) * kRows / height - kWaveDown.top));
    };
    scene_.layers.push_back({rows(kWaveDown), paint, 1});
  }

  void add_detail(bool is_interlaced) {
    using namespace chart;
    const std::array levels{canvas_.grey({1, 4}), canvas_.grey({3, 4})};
    scene_.add_shade(rows(kDetailAcross), across(kDetailAcross),
                     [levels](double x) { return levels.at(std::lround(x) & 1); });
    const auto paint = [=, stretch = across(kDetailDown)](Row& row, int y, const RenderTime&) {
      row.paint(stretch, levels.at((is_interlaced ? y / 2 : y) % 2));
    };
    scene_.layers.push_back({rows(kDetailDown), paint, 1});
  }

 private:
  [[nodiscard]] RowSpan rows(const chart::Box& box) const {
    return {chart::row_at(box.top, canvas_.size.height),
            chart::row_at(box.bottom, canvas_.size.height)};
  }
  [[nodiscard]] Stretch across(const chart::Box& box) const {
    return {box.left * unit_ - 0.5, box.right * unit_ - 0.5};
  }
  void add(const chart::Box& box, const Ink& ink) { scene_.add_box(rows(box), across(box), ink); }

  // White for a one, from the high bit on.
  void add_cells(const chart::Box& box, int count,
                 const std::function<std::uint32_t(const RenderTime&)>& bits_at, bool moves) {
    add(box, canvas_.grey(0));
    const auto paint = [=, whole = across(box), white = canvas_.grey(1)](Row& row, int,
                                                                         const RenderTime& moment) {
      const std::uint32_t bits = bits_at(moment);
      const double width = (whole.right - whole.left) / count;
      for (int first = 0, end = 0; first < count; first = ++end) {
        while (end < count && (bits >> (count - 1 - end) & 1) != 0) ++end;
        if (end > first) row.paint({whole.left + first * width, whole.left + end * width}, white);
      }
    };
    scene_.layers.push_back({rows(box), paint, Layer::kAllAlike, moves});
  }

  Scene& scene_;
  const Canvas& canvas_;
  double unit_;
};

}  // namespace

void probe(Scene& scene, const SignalOptions& /*options*/) {
  scene.canvas.edges = Edges::shaped;
  scene.takes_lettering = false;
  const Size size = scene.canvas.size;
  if (size.width < chart::kLeastSize.width || size.height < chart::kLeastSize.height) {
    scene.warnings.push_back(formatted("The probe is too small to be read. Make it at least {}x{}.",
                                       chart::kLeastSize.width, chart::kLeastSize.height));
  }
  ProbePainter painter{scene};
  painter.add_codes(origin_of(scene.canvas));
  painter.add_levels();
  painter.add_waves();
  painter.add_detail(scene.canvas.scan == Scan::interlaced);
}

}  // namespace itu::design
