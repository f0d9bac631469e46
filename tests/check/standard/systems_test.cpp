// Tests the table of systems. Every expected figure is copied from the Recommendations.
#include "engine/standard/systems.hpp"

#include <algorithm>

#include "support/test.hpp"

namespace {

using namespace itu;

const System& named(std::string_view nick) {
  const auto* found = std::ranges::find(kSystems, nick, &System::nick);
  EXPECT(found != kSystems.end());
  return *found;
}

struct Printed {
  std::string_view nick;
  int line_hz;
  int sampling_khz;
  int b;
  int e;
  bool over_1001 = false;
};

constexpr auto kPrinted = std::to_array<Printed>({
    {"720p60", 45000, 74250, 110, 260},
    {"720p59.94", 45000, 74250, 110, 260, true},
    {"720p30", 22500, 74250, 1760, 260},
    {"720p29.97", 22500, 74250, 1760, 260, true},
    {"720p50", 37500, 74250, 440, 260},
    {"576p50", 31250, 27000, 12, 132},
    {"1035i60", 33750, 74250, 88, 192},
    {"1152i50", 31250, 72000, 128, 256},
    {"1080p60", 67500, 148500, 88, 192},
    {"1080p59.94", 67500, 148500, 88, 192, true},
    {"1080p50", 56250, 148500, 528, 192},
    {"1080p30", 33750, 74250, 88, 192},
    {"1080p29.97", 33750, 74250, 88, 192, true},
    {"1080p25", 28125, 74250, 528, 192},
    {"1080p24", 27000, 74250, 638, 192},
    {"1080p23.98", 27000, 74250, 638, 192, true},
    {"1080psf30", 33750, 74250, 88, 192},
    {"1080psf29.97", 33750, 74250, 88, 192, true},
    {"1080psf25", 28125, 74250, 528, 192},
    {"1080psf24", 27000, 74250, 638, 192},
    {"1080psf23.98", 27000, 74250, 638, 192, true},
    {"1080i60", 33750, 74250, 88, 192},
    {"1080i59.94", 33750, 74250, 88, 192, true},
    {"1080i50", 28125, 74250, 528, 192},
    {"483p59.94", 31500, 27027, 16, 122, true},
});

TEST(standard, every_system_has_its_printed_rates_and_line_timing) {
  EXPECT_EQ(std::ranges::count_if(kSystems, [](const System& s) { return s.raster && s.analogue; }),
            std::ssize(kPrinted));
  for (const Printed& printed : kPrinted) {
    support::set_context(std::string{printed.nick});
    const System& system = named(printed.nick);
    const Rational divisor = printed.over_1001 ? Rational{1001, 1000} : Rational{1};
    EXPECT_EQ(system.line_rate() * divisor, printed.line_hz);
    EXPECT_EQ(system.sampling_rate() * divisor / 1000, printed.sampling_khz);
    EXPECT_EQ(system.active_end(), printed.b);
    EXPECT_EQ(system.sampling.active_start, printed.e);
    EXPECT_EQ(system.raster->first_field.count() + system.raster->second_field.count(),
              system.size.height);
    EXPECT_EQ(system.raster->second_field.count() > 0, system.scan != Scan::progressive);
    // Item 6.8 of BT.709 Part 2, and item 3.5 of BT.1358.
    const int usual = system.size.width == 720 ? 12 : 30;
    EXPECT_EQ(system.sampling.bandwidth_mhz, printed.sampling_khz == 148500 ? 60 : usual);
  }
}

TEST(standard, broad_pulses_end_where_the_tables_say) {
  const auto k = [](std::string_view nick) { return named(nick).broad_end().value(); };
  EXPECT_EQ(k("1080p60"), 88);
  EXPECT_EQ(k("1080i60"), 88);
  EXPECT_EQ(k("1080p25"), 528);
  EXPECT_EQ(k("1080psf25"), 308);
  EXPECT_EQ(k("1080p24"), 638);
  EXPECT_EQ(k("1080psf24"), 363);
  EXPECT_EQ(k("720p50"), 440);
  EXPECT_NEAR(static_cast<double>(k("576p50") / 27), 2.35, 1e-9);
  EXPECT_NEAR(static_cast<double>(k("483p59.94") / 27), 2.35, 1e-3);
  EXPECT(!named("1152i50").broad_end());
}

TEST(standard, high_definition_pictures_are_sixteen_by_nine) {
  for (const System& system : kSystems) {
    if (system.size.width == 720) continue;
    for (const Aspect aspect : {Aspect::wide, Aspect::four_by_three}) {
      EXPECT_EQ(system.pixel_aspect(aspect) * system.size.width / system.size.height, {16, 9});
    }
  }
}

}  // namespace
