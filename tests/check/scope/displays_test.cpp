// Tests where the traces lie on the graticule, using only the pixels that ituscope draws.
#include <set>

#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

using reference::Picture;

// A display of a signal, and the same display of black, which shows little but the graticule.
struct Screen {
  Screen(const std::string& source, const std::string& properties)
      : traced{shown(source, properties)},
        graticule{shown(source + " pattern=black", properties + " line=0 intensity=0.05")} {}

  static Picture shown(const std::string& source, const std::string& properties) {
    return support::TestPipeline{itu::formatted("itutestsrc {} ! ituscope {}", source, properties)}
        .picture();
  }

  [[nodiscard]] bool is_bright(int x, int y) const {
    return std::ranges::any_of(std::array{0, 1, 2}, [&](int c) {
      return traced.components.at(c).at(x, y) >=
             std::min(graticule.components.at(c).at(x, y) + 150, 255);
    });
  }
  [[nodiscard]] bool is_line(int x, int y) const {
    return graticule.components[0].at(x, y) > 90 &&
           graticule.components[0].at(x, y) > graticule.components[1].at(x, y);
  }

  // Returns the rows in which 40 pixels in a row pass the test, from the bottom up.
  template <class Test>
  [[nodiscard]] std::vector<int> rows_where(Test test) const {
    std::vector<int> rows;
    for (int y = traced.height() - 1; y >= 0; --y) {
      int run = 0;
      for (int x = 0; x < traced.width() && run < 40; ++x) run = (this->*test)(x, y) ? run + 1 : 0;
      if (run == 40) rows.push_back(y);
    }
    return rows;
  }

  Picture traced;
  Picture graticule;
};

LOOP_TEST(scope, each_bar_lands_in_the_middle_of_a_target, 4) {
  const char* system = index % 2 == 0 ? "1080i50" : "576i50";
  const Screen screen{
      itu::formatted("edges=hard pattern={} system={}", index < 2 ? "bars75" : "bars100", system),
      "display=vectorscope intensity=0.1"};
  std::set<int> box_sizes;
  int dots = 0;
  for (int y = 30; y < 690; ++y) {
    for (int x = 30; x < 1250; ++x) {
      // Only a dot has much blue: many hits turn a trace pale, and the graticule is amber.
      const bool is_dot = screen.traced.components[2].at(x, y) > 150;
      if (!is_dot || std::abs(x - 640) + std::abs(y - 368) < 10) continue;
      const auto to_line = [&](int dx, int dy) {
        int steps = 1;
        while (steps < 25 &&
               screen.graticule.components[0].at(x + dx * steps, y + dy * steps) < 170)
          ++steps;
        return steps;
      };
      ++dots;
      for (const int side : {-1, 1}) box_sizes.insert({to_line(side, 0), to_line(0, side)});
    }
  }
  EXPECT_EQ(dots, 6 * 5);  // each is a pixel and its four neighbours
  EXPECT(*box_sizes.rbegin() < 15 && *box_sizes.rbegin() - *box_sizes.begin() <= 4);
}

TEST(scope, steps_and_bars_land_on_the_waveforms_lines) {
  struct Case {
    const char *source, *properties;
    std::vector<int> lines;  // counted from the one at black
  };
  const std::vector<Case> cases{{"pattern=staircase steps=5", "", {2, 4, 6, 8, 10}},
                                {"pattern=staircase steps=7", "units=mv", {1, 2, 3, 4, 5, 6, 7}},
                                {"pattern=bars100 edges=hard", "display=rgb-parade", {10}},
                                {"pattern=white", "gain=5 level=99 line=9", {}}};
  for (const auto& [source, properties, wanted] : cases) {
    support::set_context(source);
    const Screen screen{source, itu::formatted("{} intensity=0.1", properties)};
    const std::vector<int> lines = screen.rows_where(&Screen::is_line);
    std::vector<int> traces = screen.rows_where(&Screen::is_bright);
    // Rounding may put two channels of one level on neighbouring rows.
    const auto twins =
        std::unique(traces.begin(), traces.end(), [](int a, int b) { return a - b == 1; });
    traces.erase(twins, traces.end());
    if (!wanted.empty()) std::erase_if(traces, [](int y) { return y > 600; });
    EXPECT_EQ(traces.size(), std::max<std::size_t>(wanted.size(), 1));
    for (const int y : traces)
      EXPECT(std::ranges::any_of(lines, [y](int line) { return std::abs(line - y) <= 1; }));
    // The trace of black hides the line at black, so counting starts from the line above it.
    const auto first = std::ranges::find_if(lines, [](int y) { return y < 600; });
    for (std::size_t i = 0; i < wanted.size(); ++i) EXPECT_NEAR(first[wanted[i] - 1], traces[i], 1);
  }
}

TEST(scope, one_sample_beyond_white_shows_and_line_selects_it) {
  Picture grey = support::flat("I422_10LE", 1920, 1080, {502, 512, 512});
  const auto shown = [&](const std::string& properties) {
    support::StreamHarness harness{"ituscope " + properties,
                                   support::caps("I422_10LE", 1920, 1080)};
    return harness.run({grey}).at(0);
  };
  const std::array before{shown(""), shown("line=500"), shown("line=501")};
  grey.components[0].at(960, 500) = 1010;
  EXPECT(support::difference(shown(""), before[0]).largest > 25);
  EXPECT_EQ(support::difference(shown("line=500"), before[1]).largest, 0);
  EXPECT(support::difference(shown("line=501"), before[2]).largest > 25);
}

LOOP_TEST(scope, any_input_gives_any_size_and_format, reference::kFormatCount) {
  const reference::Format& format = reference::formats()[index];
  support::Random random(index);
  const int width = support::usable_width(format, format, random.between(1, 90));
  const Picture in = support::noise(format, width, random.between(1, 40), random);
  const std::string element = itu::formatted("ituscope display={} gain={} zoom={}", index % 7,
                                             random.between(1, 3), random.between(1, 3));
  const std::string size =
      itu::formatted(",width={},height={}", random.between(1, 1 << random.between(1, 9)),
                     random.between(1, 1 << random.between(1, 9)));
  support::set_context(element + size);
  const auto shown = [&](const char* out) {
    support::StreamHarness harness{element, support::caps(format.name, width, in.height()),
                                   itu::formatted("video/x-raw,format={}{}", out, size)};
    const support::Pictures pictures = harness.run({in, in});
    EXPECT_PICTURE(pictures.at(1), pictures[0], 0);
    return pictures[0];
  };
  EXPECT_PICTURE(shown(index % 2 == 0 ? "RGB" : "xBGR"), shown("BGRx"), 0);
}

}  // namespace
