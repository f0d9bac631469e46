// The table of systems. Caps, the `system` enum and docs/systems.md all derive from it.
#pragma once

#include <array>

#include "engine/standard/frame_time.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// Each function here gives what the systems of one family share, whatever their rate.
namespace family {

constexpr System with_raster_and_analogue() { return {{}, {}, {}, Raster{}, AnalogueTiming{}}; }

// BT.1543 and BT.1847, Tables 1 and 2
constexpr System progressive_720(std::string_view recommendation) {
  System f = with_raster_and_analogue();
  f.recommendation = recommendation;
  f.size = {1280, 720};
  f.sampling.total_lines = 750;
  f.raster->first_field = {26, 745};
  f.sampling.active_start = f.analogue->analogue_start = 260;
  f.analogue->analogue_width = f.analogue->broad_width = 1280;
  f.analogue->negative_width = f.analogue->positive_width = 40;
  f.analogue->clamp = Periods{110};
  f.analogue->rise = 4;
  f.analogue->broad_start = Periods{260};
  f.analogue->broad_lines = {1, 5};
  return f;
}

// BT.709 Part 2, Introduction and Table 4
constexpr System progressive_1080() {
  System f = with_raster_and_analogue();
  f.recommendation = "BT.709 Part 2";
  f.size = {1920, 1080};
  f.sampling.total_lines = 1125;
  f.raster->first_field = {42, 1121};
  f.sampling.active_start = f.analogue->analogue_start = 192;
  f.analogue->analogue_width = 1920;
  f.analogue->negative_width = f.analogue->positive_width = 44;
  f.analogue->clamp = f.analogue->broad_start = std::optional{Periods{132}};
  f.analogue->rise = 4;
  f.analogue->broad_width = 1980;
  f.analogue->broad_lines = {1, 5};
  return f;
}

constexpr System two_field_1080() {
  System f = progressive_1080();
  f.raster->first_field = {21, 560};
  f.raster->second_field = {584, 1123};
  f.analogue->broad_width = 880;
  return f;
}

// BT.709 Part 1, Table 1. The second field has one more line, and holds the top picture row.
constexpr System interlaced_1035() {
  System f = two_field_1080();
  f.recommendation = "BT.709 Part 1";
  f.size.height = 1035;
  f.raster->first_field = {41, 557};
  f.raster->second_field = {603, 1120};
  f.field_order = FieldOrder::bottom_first;
  f.raster->second_field_is_top = true;
  f.wide_pixel_aspect = {23, 24};
  return f;
}

// BT.709 Part 1, items 4.2, 5.6 and 6.9, Tables 2 and 3
constexpr System interlaced_1152() {
  constexpr Periods kNanosecond{72, 1000};
  System f = with_raster_and_analogue();
  f.recommendation = "BT.709 Part 1";
  f.size = {1920, 1152};
  f.sampling.total_lines = 1250;
  f.raster->first_field = {45, 620};
  f.raster->second_field = {670, 1245};
  f.sampling.active_start = 256;
  f.wide_pixel_aspect = {16, 15};
  f.colorimetry.matrix = Matrix::bt601;
  f.raster->frequency_tolerance_ppm = 1;
  f.analogue->negative_width = f.analogue->positive_width = 64;
  f.analogue->rise = 50 * kNanosecond;
  f.analogue->blanking_rise = std::optional{15 * kNanosecond};
  f.analogue->analogue_width = 1872;
  f.analogue->analogue_start = 256 + (1920 - 1872) / 2;  // It is centred in the digital line.
  f.analogue->broad_width = 576;
  f.analogue->broad_lines = {1250, 1250};
  return f;
}

inline constexpr Periods kNanosecondAt27Mhz{27, 1000};

constexpr System bt1358() {
  System f = with_raster_and_analogue();
  f.recommendation = "BT.1358";
  f.analogue->form = SyncForm::bi_level;
  f.analogue->negative_width = 2350 * kNanosecondAt27Mhz;
  f.analogue->broad_start = Periods{0};
  return f;
}

// BT.1358 items 2.4 to 2.7 and 4.11, Tables 1 to 3
constexpr System progressive_576() {
  System f = bt1358();
  f.size = {720, 576};
  f.sampling.total_lines = 625;
  f.raster->first_field = {45, 620};
  f.sampling.active_start = 132;
  f.wide_pixel_aspect = {16, 11};
  f.four_by_three_pixel_aspect = Rational{12, 11};
  f.colorimetry = kBt601Line625;
  f.raster->frequency_tolerance_ppm = 1;
  f.analogue->rise = 100 * kNanosecondAt27Mhz;
  f.analogue->blanking_rise = std::optional{150 * kNanosecondAt27Mhz};
  f.analogue->analogue_start = 5250 * kNanosecondAt27Mhz;
  f.analogue->analogue_width = 864 - 6000 * kNanosecondAt27Mhz;
  f.analogue->broad_width = 29650 * kNanosecondAt27Mhz;
  f.analogue->broad_lines = {1, 5};
  return f;
}

constexpr System progressive_483() {
  System f = bt1358();
  f.size = {720, 483};
  f.sampling.total_lines = 525;
  f.raster->first_field = {43, 525};
  f.sampling.active_start = 122;
  f.wide_pixel_aspect = {40, 33};
  f.four_by_three_pixel_aspect = Rational{10, 11};
  f.colorimetry = kBt601Line525;
  f.raster->frequency_tolerance_ppm = 3;
  f.analogue->rise = 70 * kNanosecondAt27Mhz;
  f.analogue->blanking_rise = std::optional{f.analogue->rise};
  f.analogue->analogue_start = 4600 * kNanosecondAt27Mhz;
  f.analogue->analogue_width = 858 - 5350 * kNanosecondAt27Mhz;
  f.analogue->broad_width = 29428 * kNanosecondAt27Mhz;
  f.analogue->broad_lines = {7, 12};
  return f;
}

// BT.601's interlaced pictures are sampled as BT.1358's are, at half the frame rate.
constexpr System bt601(System f, int height) {
  f.recommendation = "BT.601";
  f.raster = std::optional<Raster>{};
  f.analogue = std::optional<AnalogueTiming>{};
  f.size.height = height;
  if (f.sampling.total_lines == 525) f.field_order = FieldOrder::bottom_first;
  return f;
}

}  // namespace family

constexpr System uhd_system(std::string_view nick, int lines, const Rational& frame_rate) {
  System system{{}, nick, "BT.2020", {}, {}};
  system.size = {lines * 16 / 9, lines};
  system.frame_rate = frame_rate;
  system.colorimetry = kBt2020;
  system.sampling.total_samples = system.size.width;
  system.sampling.total_lines = lines;
  return system;
}

constexpr System system_of(System family, std::string_view nick, Scan scan,
                           const Rational& frame_rate, int total_samples, int bandwidth_mhz) {
  family.nick = nick;
  family.scan = scan;
  family.frame_rate = frame_rate;
  family.sampling.total_samples = total_samples;
  family.sampling.bandwidth_mhz = bandwidth_mhz;
  return family;
}

// A row's index decides its value in the public `system` enum, so add new rows at the end. H is the
// total number of luma samples in a line, and MHz is the bandwidth of luma.
// clang-format off
inline constexpr std::array kSystems{
    //        family                              nick            scan               frames/s       H     MHz
    system_of(family::progressive_720("BT.1543"), "720p60",       Scan::progressive, 60,            1650, 30),
    system_of(family::progressive_720("BT.1543"), "720p59.94",    Scan::progressive, over_1001(60), 1650, 30),
    system_of(family::progressive_720("BT.1543"), "720p30",       Scan::progressive, 30,            3300, 30),
    system_of(family::progressive_720("BT.1543"), "720p29.97",    Scan::progressive, over_1001(30), 3300, 30),
    system_of(family::progressive_720("BT.1847"), "720p50",       Scan::progressive, 50,            1980, 30),
    system_of(family::progressive_576(),          "576p50",       Scan::progressive, 50,             864, 12),
    system_of(family::progressive_483(),          "483p59.94",    Scan::progressive, over_1001(60),  858, 12),
    system_of(family::interlaced_1035(),          "1035i60",      Scan::interlaced,  30,            2200, 30),
    system_of(family::interlaced_1152(),          "1152i50",      Scan::interlaced,  25,            2304, 30),
    system_of(family::progressive_1080(),         "1080p60",      Scan::progressive, 60,            2200, 60),
    system_of(family::progressive_1080(),         "1080p59.94",   Scan::progressive, over_1001(60), 2200, 60),
    system_of(family::progressive_1080(),         "1080p50",      Scan::progressive, 50,            2640, 60),
    system_of(family::progressive_1080(),         "1080p30",      Scan::progressive, 30,            2200, 30),
    system_of(family::progressive_1080(),         "1080p29.97",   Scan::progressive, over_1001(30), 2200, 30),
    system_of(family::progressive_1080(),         "1080p25",      Scan::progressive, 25,            2640, 30),
    system_of(family::progressive_1080(),         "1080p24",      Scan::progressive, 24,            2750, 30),
    system_of(family::progressive_1080(),         "1080p23.98",   Scan::progressive, over_1001(24), 2750, 30),
    system_of(family::two_field_1080(),           "1080psf30",    Scan::segmented,   30,            2200, 30),
    system_of(family::two_field_1080(),           "1080psf29.97", Scan::segmented,   over_1001(30), 2200, 30),
    system_of(family::two_field_1080(),           "1080psf25",    Scan::segmented,   25,            2640, 30),
    system_of(family::two_field_1080(),           "1080psf24",    Scan::segmented,   24,            2750, 30),
    system_of(family::two_field_1080(),           "1080psf23.98", Scan::segmented,   over_1001(24), 2750, 30),
    system_of(family::two_field_1080(),           "1080i60",      Scan::interlaced,  30,            2200, 30),
    system_of(family::two_field_1080(),           "1080i59.94",   Scan::interlaced,  over_1001(30), 2200, 30),
    system_of(family::two_field_1080(),           "1080i50",      Scan::interlaced,  25,            2640, 30),
    system_of(family::bt601(family::progressive_576(), 576), "576i50",    Scan::interlaced, 25,            864, 6),
    system_of(family::bt601(family::progressive_483(), 486), "486i59.94", Scan::interlaced, over_1001(30), 858, 6),
    system_of(family::bt601(family::progressive_483(), 480), "480i59.94", Scan::interlaced, over_1001(30), 858, 6),
    uhd_system("2160p120",     2160, 120),
    uhd_system("2160p119.88",  2160, over_1001(120)),
    uhd_system("2160p100",     2160, 100),
    uhd_system("2160p60",      2160, 60),
    uhd_system("2160p59.94",   2160, over_1001(60)),
    uhd_system("2160p50",      2160, 50),
    uhd_system("2160p30",      2160, 30),
    uhd_system("2160p29.97",   2160, over_1001(30)),
    uhd_system("2160p25",      2160, 25),
    uhd_system("2160p24",      2160, 24),
    uhd_system("2160p23.98",   2160, over_1001(24)),
    uhd_system("4320p120",     4320, 120),
    uhd_system("4320p119.88",  4320, over_1001(120)),
    uhd_system("4320p100",     4320, 100),
    uhd_system("4320p60",      4320, 60),
    uhd_system("4320p59.94",   4320, over_1001(60)),
    uhd_system("4320p50",      4320, 50),
    uhd_system("4320p30",      4320, 30),
    uhd_system("4320p29.97",   4320, over_1001(30)),
    uhd_system("4320p25",      4320, 25),
    uhd_system("4320p24",      4320, 24),
    uhd_system("4320p23.98",   4320, over_1001(24)),
};
// clang-format on

// Returns the field order to assume for interlaced video that does not state one.
constexpr FieldOrder usual_field_order(Size size) {
  for (const System& system : kSystems) {
    if (system.size.height == size.height && system.scan == Scan::interlaced)
      return system.field_order;
  }
  return FieldOrder::top_first;
}

}  // namespace itu
