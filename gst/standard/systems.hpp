// The table of systems. Caps, the `system` enum and docs/systems.md all derive from it.
#pragma once

#include <array>

#include "standard/system.hpp"

namespace itu {
namespace family {

// BT.1543 and BT.1847, Tables 1 and 2
constexpr Family progressive_720(std::string_view recommendation) {
  Family f;
  f.recommendation = recommendation;
  f.size = {1280, 720};
  f.total_lines = 750;
  f.first_field = {26, 745};
  f.active_start = f.sync.analogue_start = 260;
  f.sync.analogue_width = f.sync.broad_width = 1280;
  f.sync.negative_width = f.sync.positive_width = 40;
  f.sync.clamp = Periods{110};
  f.sync.rise = 4;
  f.sync.broad_start = Periods{260};
  f.sync.broad_lines = {1, 5};
  return f;
}

// BT.709 Part 2, Introduction and Table 4
constexpr Family progressive_1080() {
  Family f;
  f.recommendation = "BT.709 Part 2";
  f.size = {1920, 1080};
  f.total_lines = 1125;
  f.first_field = {42, 1121};
  f.active_start = f.sync.analogue_start = 192;
  f.sync.analogue_width = 1920;
  f.sync.negative_width = f.sync.positive_width = 44;
  f.sync.clamp = f.sync.broad_start = std::optional{Periods{132}};
  f.sync.rise = 4;
  f.sync.broad_width = 1980;
  f.sync.broad_lines = {1, 5};
  return f;
}

constexpr Family two_field_1080() {
  Family f = progressive_1080();
  f.first_field = {21, 560};
  f.second_field = {584, 1123};
  f.sync.broad_width = 880;
  return f;
}

// BT.709 Part 1, Table 1. The second field has one more line, and holds the top picture row.
constexpr Family interlaced_1035() {
  Family f = two_field_1080();
  f.recommendation = "BT.709 Part 1";
  f.size.height = 1035;
  f.first_field = {41, 557};
  f.second_field = {603, 1120};
  f.field_order = FieldOrder::bottom_first;
  f.wide_pixel_aspect = {23, 24};
  return f;
}

// BT.709 Part 1, items 4.2, 5.6 and 6.9, Tables 2 and 3
constexpr Family interlaced_1152() {
  constexpr Periods kNanosecond{72, 1000};
  Family f;
  f.recommendation = "BT.709 Part 1";
  f.size = {1920, 1152};
  f.total_lines = 1250;
  f.first_field = {45, 620};
  f.second_field = {670, 1245};
  f.active_start = 256;
  f.wide_pixel_aspect = {16, 15};
  f.colorimetry.matrix = Matrix::bt601;
  f.frequency_tolerance_ppm = 1;
  f.sync.negative_width = f.sync.positive_width = 64;
  f.sync.rise = 50 * kNanosecond;
  f.sync.blanking_rise = std::optional{15 * kNanosecond};
  f.sync.analogue_width = 1872;
  f.sync.analogue_start = 256 + (1920 - 1872) / 2;  // centred in the digital line
  f.sync.broad_width = 576;
  f.sync.broad_lines = {1250, 1250};
  return f;
}

inline constexpr Periods kNanosecondAt27Mhz{27, 1000};

constexpr Family bt1358() {
  Family f;
  f.recommendation = "BT.1358";
  f.sync.form = SyncForm::bi_level;
  f.sync.negative_width = 2350 * kNanosecondAt27Mhz;
  f.sync.broad_start = Periods{0};
  return f;
}

// BT.1358 items 2.4 to 2.7 and 4.11, Tables 1 to 3
constexpr Family progressive_576() {
  Family f = bt1358();
  f.size = {720, 576};
  f.total_lines = 625;
  f.first_field = {45, 620};
  f.active_start = 132;
  f.wide_pixel_aspect = {16, 11};
  f.four_by_three_pixel_aspect = Rational{12, 11};
  f.colorimetry = kBt601Line625;
  f.frequency_tolerance_ppm = 1;
  f.sync.rise = 100 * kNanosecondAt27Mhz;
  f.sync.blanking_rise = std::optional{150 * kNanosecondAt27Mhz};
  f.sync.analogue_start = 5250 * kNanosecondAt27Mhz;
  f.sync.analogue_width = 864 - 6000 * kNanosecondAt27Mhz;
  f.sync.broad_width = 29650 * kNanosecondAt27Mhz;
  f.sync.broad_lines = {1, 5};
  return f;
}

constexpr Family progressive_483() {
  Family f = bt1358();
  f.size = {720, 483};
  f.total_lines = 525;
  f.first_field = {43, 525};
  f.active_start = 122;
  f.wide_pixel_aspect = {40, 33};
  f.four_by_three_pixel_aspect = Rational{10, 11};
  f.colorimetry = kBt601Line525;
  f.frequency_tolerance_ppm = 3;
  f.sync.rise = 70 * kNanosecondAt27Mhz;
  f.sync.blanking_rise = std::optional{f.sync.rise};
  f.sync.analogue_start = 4600 * kNanosecondAt27Mhz;
  f.sync.analogue_width = 858 - 5350 * kNanosecondAt27Mhz;
  f.sync.broad_width = 29428 * kNanosecondAt27Mhz;
  f.sync.broad_lines = {7, 12};
  return f;
}

// BT.601's interlaced rasters are BT.1358's at half the rate.
constexpr Family bt601(Family f, LineSpan first_field, LineSpan second_field) {
  f.recommendation = "BT.601";
  f.is_companion = true;
  f.first_field = first_field;
  f.second_field = second_field;
  f.size.height = first_field.count() + second_field.count();
  if (f.total_lines == 525) f.field_order = FieldOrder::bottom_first;
  return f;
}

}  // namespace family

constexpr Rational over_1001(int nominal_rate) { return nominal_rate * Rational{1000, 1001}; }

// A row's place is its value in the public `system` enum: add new rows at the end.
// clang-format off
inline constexpr std::array kSystems{
    //     family                              nick            scan               frames/s       H     MHz
    System{family::progressive_720("BT.1543"), "720p60",       Scan::progressive, 60,            1650, 30},
    System{family::progressive_720("BT.1543"), "720p59.94",    Scan::progressive, over_1001(60), 1650, 30},
    System{family::progressive_720("BT.1543"), "720p30",       Scan::progressive, 30,            3300, 30},
    System{family::progressive_720("BT.1543"), "720p29.97",    Scan::progressive, over_1001(30), 3300, 30},
    System{family::progressive_720("BT.1847"), "720p50",       Scan::progressive, 50,            1980, 30},
    System{family::progressive_576(),          "576p50",       Scan::progressive, 50,             864, 12},
    System{family::progressive_483(),          "483p59.94",    Scan::progressive, over_1001(60),  858, 12},
    System{family::interlaced_1035(),          "1035i60",      Scan::interlaced,  30,            2200, 30},
    System{family::interlaced_1152(),          "1152i50",      Scan::interlaced,  25,            2304, 30},
    System{family::progressive_1080(),         "1080p60",      Scan::progressive, 60,            2200, 60},
    System{family::progressive_1080(),         "1080p59.94",   Scan::progressive, over_1001(60), 2200, 60},
    System{family::progressive_1080(),         "1080p50",      Scan::progressive, 50,            2640, 60},
    System{family::progressive_1080(),         "1080p30",      Scan::progressive, 30,            2200, 30},
    System{family::progressive_1080(),         "1080p29.97",   Scan::progressive, over_1001(30), 2200, 30},
    System{family::progressive_1080(),         "1080p25",      Scan::progressive, 25,            2640, 30},
    System{family::progressive_1080(),         "1080p24",      Scan::progressive, 24,            2750, 30},
    System{family::progressive_1080(),         "1080p23.98",   Scan::progressive, over_1001(24), 2750, 30},
    System{family::two_field_1080(),           "1080psf30",    Scan::segmented,   30,            2200, 30},
    System{family::two_field_1080(),           "1080psf29.97", Scan::segmented,   over_1001(30), 2200, 30},
    System{family::two_field_1080(),           "1080psf25",    Scan::segmented,   25,            2640, 30},
    System{family::two_field_1080(),           "1080psf24",    Scan::segmented,   24,            2750, 30},
    System{family::two_field_1080(),           "1080psf23.98", Scan::segmented,   over_1001(24), 2750, 30},
    System{family::two_field_1080(),           "1080i60",      Scan::interlaced,  30,            2200, 30},
    System{family::two_field_1080(),           "1080i59.94",   Scan::interlaced,  over_1001(30), 2200, 30},
    System{family::two_field_1080(),           "1080i50",      Scan::interlaced,  25,            2640, 30},
    System{family::bt601(family::progressive_576(), {23, 310}, {336, 623}), "576i50",    Scan::interlaced, 25,            864, 6},
    System{family::bt601(family::progressive_483(), {21, 263}, {283, 525}), "486i59.94", Scan::interlaced, over_1001(30), 858, 6},
    System{family::bt601(family::progressive_483(), {23, 262}, {286, 525}), "480i59.94", Scan::interlaced, over_1001(30), 858, 6},
};
// clang-format on

// For interlaced video that does not say.
constexpr FieldOrder usual_field_order(Size size) {
  for (const System& system : kSystems) {
    if (system.size.height == size.height && system.scan == Scan::interlaced)
      return system.field_order;
  }
  return FieldOrder::top_first;
}

}  // namespace itu
