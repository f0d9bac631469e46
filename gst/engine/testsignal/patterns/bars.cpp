// Colour bars and PLUGE.
#include "engine/testsignal/patterns.hpp"

namespace itu::design {
namespace {

constexpr Rational percent(int value) { return {value, 100}; }

enum class Bar { white, yellow, cyan, green, magenta, red, blue, black };
constexpr int kBars = 8;

Ink bar(const Canvas& canvas, Bar which, const Rational& level) {
  const auto primary = [&](int bit) { return (static_cast<int>(which) & bit) == 0 ? level : 0; };
  return canvas.rgb({primary(2), primary(4), primary(1)});
}

// BT.471 names bars by their white, black, highest and lowest levels.
void full_field_bars(Scene& scene, const Rational& white, const Rational& colours) {
  std::vector<Patch> patches(kBars);
  for (int i = 0; i < kBars; ++i) {
    patches[i] = {scene.canvas.across({i, kBars}),
                  bar(scene.canvas, static_cast<Bar>(i), i == 0 ? white : colours)};
  }
  scene.add_patches(scene.all_rows(), patches);
}

// The first column of each patch, from RP 219's even widths, which suit 4:2:2.
struct Rp219Columns {
  std::array<int, 9> bars;
  std::array<int, 11> levels;
};

Rp219Columns rp219_columns(int width) {
  if (width == 1280) {
    return {{0, 160, 298, 434, 572, 708, 846, 982, 1120},
            {0, 160, 366, 640, 756, 802, 846, 892, 938, 982, 1120}};
  }
  Rp219Columns columns{{0, 240, 446, 652, 858, 1062, 1268, 1474, 1680},
                       {0, 240, 548, 960, 1130, 1198, 1268, 1336, 1406, 1474, 1680}};
  const auto scale = [width](int& x) {
    x = 2 * static_cast<int>(Rational{x * width, 2 * 1920}.round());
  };
  std::ranges::for_each(columns.bars, scale);
  std::ranges::for_each(columns.levels, scale);
  return columns;
}

std::pair<Ink, Ink> option_patches(const Canvas& canvas, Rp219Patches choice) {
  const auto millionths = [&](int r, int g, int b) {
    return canvas.rgb({{{r, 1'000'000}, {g, 1'000'000}, {b, 1'000'000}}});
  };
  if (choice == Rp219Patches::iq)
    return {millionths(0, 245'600, 412'545), millionths(253'605, 0, 470'286)};
  if (choice == Rp219Patches::plus_i) return {millionths(412'545, 166'946, 0), canvas.grey(0)};
  return {canvas.grey(percent(choice == Rp219Patches::white75 ? 75 : 100)), canvas.grey(0)};
}

// RP 219-1: from a patch's own level at its sides to `peak` in its middle.
void add_excursion(Scene& scene, int first, int end, const Rational& level, const Rational& peak) {
  const Ink side = scene.canvas.grey(level);
  const Ink rise = scene.canvas.grey(peak) - side;
  const int middle = (first + end) / 2;
  // It starts where the patch's own edges have ended.
  const double half = (end - first) / 2.0 - Transition{scene.canvas.rise_time()}.reach();
  if (half <= 0) return;
  const auto paint = [=](Row& row, int, const RenderTime&) {
    row.stencil({middle - half, middle + half}, side + rise,
                [&](double x) { return 1 - std::abs(x - middle) / half; });
  };
  scene.layers.push_back({scene.band(10, 12), paint});
}

}  // namespace

void bars75(Scene& scene, const SignalOptions& /*options*/) {
  full_field_bars(scene, percent(75), percent(75));
}

void bars100(Scene& scene, const SignalOptions& /*options*/) { full_field_bars(scene, 1, 1); }

void ebu_bars(Scene& scene, const SignalOptions& /*options*/) {
  full_field_bars(scene, 1, percent(75));
}

void rp219(Scene& scene, const SignalOptions& options) {
  const Canvas& canvas = scene.canvas;
  const Rp219Columns columns = rp219_columns(canvas.size.width);
  const std::array<int, 9>& x = columns.bars;
  const auto grey = [&](int level) { return canvas.grey(percent(level)); };

  std::vector<Patch> bars{{0, grey(40)}};
  for (int i = 0; i < 7; ++i) {
    bars.push_back({x.at(i + 1), bar(canvas, static_cast<Bar>(i), percent(75))});
  }
  bars.push_back({x[8], grey(40)});
  scene.add_patches({0, canvas.down({7, 12})}, bars);

  const auto [upper, lower] = option_patches(canvas, options.rp219_patches);
  scene.add_patches(scene.band(7, 12), {{0, bar(canvas, Bar::cyan, 1)},
                                        {x[1], upper},
                                        {x[2], grey(75)},
                                        {x[8], bar(canvas, Bar::blue, 1)}});

  // The ramp takes five bars, and white the sixth.
  const RowSpan third = scene.band(8, 12);
  scene.add_patches(third, {{0, bar(canvas, Bar::yellow, 1)}, {x[1], lower}});
  scene.add_shade(third, canvas.columns(x[2], canvas.size.width),
                  [first = x[2], length = std::max(x[7] - x[2] - 1, 1), black = grey(0),
                   swing = grey(100) - grey(0)](double place) {
                    return black + swing * std::clamp((place - first) / length, 0.0, 1.0);
                  });
  scene.add_patches(third, {{x[8], bar(canvas, Bar::red, 1)}});

  constexpr std::array kLevels{15, 0, 100, 0, -2, 0, 2, 0, 4, 0, 15};
  std::vector<Patch> levels(kLevels.size());
  std::ranges::transform(columns.levels, kLevels, levels.begin(), [&](int first, int level) {
    return Patch{first, grey(level)};
  });
  scene.add_patches({third.end, canvas.size.height}, levels);
  if (options.rp219_excursions) {
    // To the 10-bit codes 4 and 1019.
    add_excursion(scene, columns.levels[1], columns.levels[2], 0, {4 - 64, 876});
    add_excursion(scene, columns.levels[2], columns.levels[3], 1, {1019 - 64, 876});
  }
}

// BT.814-4's layout for 1920x1080, scaled.
void pluge(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const auto box = [&](int left, int right, int top, int bottom, const Rational& level) {
    scene.add_box({canvas.down({top, 1080}), canvas.down({bottom, 1080})},
                  canvas.columns(canvas.across({left, 1920}), canvas.across({right, 1920})),
                  canvas.grey(level));
  };
  constexpr Rational kLighter{20 - 16, 219};
  box(888, 1032, 468, 612, 1);
  box(1320, 1608, 324, 468, kLighter);
  box(1320, 1608, 612, 756, -kLighter);
  for (int i = 0; i < 20; ++i) {
    box(312, 600, 345 + 20 * i, 355 + 20 * i, i < 10 ? kLighter : -kLighter);
  }
}

}  // namespace itu::design
