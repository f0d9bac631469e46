// The colour bar patterns, and PLUGE.
#include "engine/testsignal/patterns.hpp"

namespace itu::builders {
namespace {

constexpr Rational percent(int value) { return {value, 100}; }

enum class Bar { white, yellow, cyan, green, magenta, red, blue, black };
constexpr int kBars = 8;

CodeColour bar(const Canvas& canvas, Bar which, const Rational& level) {
  const auto primary = [&](int bit) { return (static_cast<int>(which) & bit) == 0 ? level : 0; };
  return canvas.rgb({primary(2), primary(4), primary(1)});
}

// BT.471 names bars by four levels: white, black, and the highest and lowest level of the colours.
void full_field_bars(Scene& scene, const Rational& white, const Rational& colours) {
  std::vector<Patch> patches(kBars);
  for (int i = 0; i < kBars; ++i) {
    patches[i] = {scene.canvas.column_at({i, kBars}),
                  bar(scene.canvas, static_cast<Bar>(i), i == 0 ? white : colours)};
  }
  scene.add_patches(scene.all_rows(), patches);
}

// The first column of each patch. These are RP 219's even widths, which suit 4:2:2.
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

std::pair<CodeColour, CodeColour> option_patches(const Canvas& canvas, Rp219Patches choice) {
  const auto millionths = [&](int r, int g, int b) {
    return canvas.rgb({{{r, 1'000'000}, {g, 1'000'000}, {b, 1'000'000}}});
  };
  if (choice == Rp219Patches::iq)
    return {millionths(0, 245'600, 412'545), millionths(253'605, 0, 470'286)};
  if (choice == Rp219Patches::plus_i) return {millionths(412'545, 166'946, 0), canvas.grey(0)};
  return {canvas.grey(percent(choice == Rp219Patches::white75 ? 75 : 100)), canvas.grey(0)};
}

// Adds RP 219-1's valley or peak: a triangle from `level` at the sides to `peak` in the middle.
void add_excursion(Scene& scene, int first, int end, const Rational& level, const Rational& peak) {
  const CodeColour side = scene.canvas.grey(level);
  const CodeColour rise = scene.canvas.grey(peak) - side;
  const int middle = (first + end) / 2;
  // The triangle starts where the patch's own edges have ended.
  const double half = (end - first) / 2.0 - Transition{scene.canvas.rise_time()}.half_width();
  if (half <= 0) return;
  scene.add_masked(scene.band(10, 12), {middle - half, middle + half}, side + rise,
                   [=](double x) { return 1 - std::abs(x - middle) / half; });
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
  scene.add_patches({0, canvas.row_at({7, 12})}, bars);

  const auto [upper, lower] = option_patches(canvas, options.rp219_patches);
  scene.add_patches(scene.band(7, 12), {{0, bar(canvas, Bar::cyan, 1)},
                                        {x[1], upper},
                                        {x[2], grey(75)},
                                        {x[8], bar(canvas, Bar::blue, 1)}});

  // In the third band, the ramp is five bars wide and white fills the sixth.
  const RowSpan third = scene.band(8, 12);
  scene.add_patches(third, {{0, bar(canvas, Bar::yellow, 1)}, {x[1], lower}});
  scene.add_waveform(third, canvas.columns(x[2], canvas.size.width),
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
    // The valley reaches the 10-bit code 4, and the peak 1019.
    add_excursion(scene, columns.levels[1], columns.levels[2], 0, {4 - 64, 876});
    add_excursion(scene, columns.levels[2], columns.levels[3], 1, {1019 - 64, 876});
  }
}

// The layout is videotestsrc's. Its -I, +Q and sub-black are illegal, so we use the -I and +Q of
// RP 219, and steps of 4% around black.
void smpte(Scene& scene, const SignalOptions& options) {
  constexpr int kColumns = 7;
  const Canvas& canvas = scene.canvas;
  std::vector<Patch> bars;
  std::vector<Patch> reversed;
  for (int i = 0; i < kColumns; ++i) {
    const int first = canvas.column_at({i, kColumns});
    const Bar below = i % 2 == 0 ? static_cast<Bar>(kColumns - 1 - i) : Bar::black;
    bars.push_back({first, bar(canvas, static_cast<Bar>(i), 1)});
    reversed.push_back({first, bar(canvas, below, 1)});
  }
  scene.add_patches({0, canvas.row_at({2, 3})}, bars);
  scene.add_patches(scene.band(8, 12), reversed);

  const auto twelfths = [&](int count) { return canvas.column_at({count, 12}); };
  const auto [minus_i, plus_q] = option_patches(canvas, Rp219Patches::iq);
  const RowSpan bottom = scene.band(3, 4);
  scene.add_patches(bottom, {{0, minus_i},
                             {twelfths(2), canvas.grey(1)},
                             {twelfths(4), plus_q},
                             {twelfths(6), canvas.grey(percent(-4))},
                             {twelfths(7), canvas.grey(0)},
                             {twelfths(8), canvas.grey(percent(4))}});
  add_snow(scene, bottom, twelfths(9), use_foreground(scene.canvas, options));
}

// The positions are those of BT.814-4 for 1920x1080, scaled to the picture.
void pluge(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const auto box = [&](int left, int right, int top, int bottom, const Rational& level) {
    scene.add_box({canvas.row_at({top, 1080}), canvas.row_at({bottom, 1080})},
                  canvas.columns(canvas.column_at({left, 1920}), canvas.column_at({right, 1920})),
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

}  // namespace itu::builders
