// Prints docs/systems.md from the table of systems.
#include <iostream>
#include <vector>

#include "describe/describe.hpp"
#include "engine/base/text.hpp"
#include "engine/standard/systems.hpp"

namespace {

using namespace itu;

std::string decimal(const Rational& value) { return formatted("{:g}", static_cast<double>(value)); }

std::string ratio(const Rational& value) {
  return formatted("{}/{}", static_cast<int>(value.num()), static_cast<int>(value.den()));
}

// Writes a rate as the Recommendations do, such as 74.25/1.001. The 27 MHz sampling rate of
// 483p59.94 is exact, although its frame rate is not a whole number.
std::string rate(const Rational& value, const System& system) {
  const Rational nominal = value * Rational{1001, 1000};
  const bool is_over_1001 = system.frame_rate.den() != 1 && value != 27;
  return is_over_1001 ? decimal(nominal) + "/1.001" : decimal(value);
}

std::string lines(LineSpan span) {
  return span.count() == 1 ? std::to_string(span.first) : formatted("{}-{}", span.first, span.last);
}

std::string decimal_or_dash(const std::optional<Periods>& value) {
  return value ? decimal(*value) : "-";
}

void print_row(const std::vector<std::string>& cells) {
  std::cout << "| " << joined(cells, " | ") << " |\n";
}

void print_table_head(const char* introduction, const std::vector<std::string>& cells) {
  std::cout << "\n" << introduction << "\n\n";
  print_row(cells);
  print_row(std::vector<std::string>(cells.size(), "---"));
}

std::string scan(const System& system) {
  if (system.scan != Scan::interlaced)
    return system.scan == Scan::segmented ? "PsF" : "progressive";
  return system.field_order == FieldOrder::top_first ? "top field first" : "bottom field first";
}

std::string colour(const Colorimetry& c) {
  if (c.primaries == Primaries::bt2020) return "2020, 2020";
  if (c.primaries != Primaries::bt709)
    return c.primaries == Primaries::line625 ? "601, 625-line" : "601, 525-line";
  return c.matrix == Matrix::bt709 ? "709, 709" : "601, 709";
}

void print_pictures() {
  print_table_head(
      "## Pictures\n\n"
      "A system's caps are `video/x-raw` with all of these fixed, limited range, the "
      "Recommendations'\n"
      "camera curve and any format. Chroma is sited as `mpeg2`, or in BT.2020 colour as "
      "`cosited`.\n"
      "Interlaced names carry the field rate. The systems of BT.601 and BT.2020 have caps, but no\n"
      "raster or sync here. Those of 1080 lines and more also have [HLG and PQ](hdr.md).",
      {"`system`", "Recommendation", "Size", "Frames/s", "Scan", "Pixel aspect (with `aspect=4:3`)",
       "Matrix, primaries"});
  for (const System& s : kSystems) {
    const auto& four_by_three = s.four_by_three_pixel_aspect;
    print_row(
        {formatted("`{}`", s.nick), std::string{s.recommendation},
         formatted("{}x{}", s.size.width, s.size.height), ratio(s.frame_rate), scan(s),
         ratio(s.wide_pixel_aspect) + (four_by_three ? " (" + ratio(*four_by_three) + ")" : ""),
         colour(s.colorimetry)});
  }
}

void print_rasters() {
  print_table_head(
      "## Rasters\n\n"
      "Times are in luma sample periods: b from the end of the digital picture to 0H, and e from "
      "0H\n"
      "to its start. Bandwidth is that of Y' and R'G'B'.",
      {"`system`", "Samples x lines", "Active lines", "b", "e", "Lines/s", "Sampling, MHz",
       "Tolerance, ppm", "Bandwidth, MHz"});
  for (const System& s : kSystems) {
    if (!s.raster) continue;
    print_row({formatted("`{}`", s.nick),
               formatted("{}x{}", s.sampling.total_samples, s.sampling.total_lines),
               lines(s.raster->first_field) +
                   (s.raster->second_field.count() > 0 ? ", " + lines(s.raster->second_field) : ""),
               decimal(s.active_end()), decimal(s.sampling.active_start), rate(s.line_rate(), s),
               rate(s.sampling_rate() / 1000000, s),
               std::to_string(s.raster->frequency_tolerance_ppm),
               std::to_string(s.sampling.bandwidth_mhz)});
  }
}

void print_sync() {
  print_table_head(
      "## Analogue sync\n\nTimes are in luma sample periods, with the letters of BT.709 Part 2, "
      "Table 4.",
      {"`system`", "Form", "Negative, a", "Positive, c", "Clamp, d", "Rise, f", "Blanking rise",
       "Picture start, width", "Broad start, h, k", "First broad lines"});
  for (const System& s : kSystems) {
    if (!s.raster) continue;
    const AnalogueTiming& sync = s.analogue.value();
    print_row({formatted("`{}`", s.nick),
               sync.form == SyncForm::tri_level ? "tri-level" : "bi-level",
               decimal(sync.negative_width), decimal(sync.positive_width),
               decimal_or_dash(sync.clamp), decimal(sync.rise), decimal_or_dash(sync.blanking_rise),
               decimal(sync.analogue_start) + ", " + decimal(sync.analogue_width),
               formatted("{}, {}, {}", decimal_or_dash(sync.broad_start), decimal(sync.broad_width),
                         decimal_or_dash(s.broad_end())),
               lines(sync.broad_lines)});
  }
  std::cout << "\nWhite is " << kWhiteMillivolts << " mV, colour difference peaks at "
            << kChromaPeakMillivolts << " mV, and sync pulses are " << kSyncMillivolts << " mV.\n";
}

constexpr const char* kAssumptions = R"(
## Assumptions

These are not printed in the Recommendations' text, so no conformance is claimed on them.

- `1035i60` is bottom field first. Its field blanking of 45 lines puts the second field's first active
  line half a line above the first field's, so the second field holds the top picture row. Item 3.1
  of Part 1, that field 1's first line is above field 2's, still holds of raster lines 1 and 564.
  Its active line numbers come from interface designs and that blanking.
- The pixel aspects of standard definition are the customary ones of BT.601's 704-sample picture.
- Where the broad pulses start comes from sync generator designs. For `1152i50` it is not known.
- BT.709 Part 1 lists the 1125-line system at 60 fields only, so there is no 1035i59.94.
)";

}  // namespace

void describe::systems() {
  std::cout << "# Systems\n\nGenerated from `gst/engine/standard/systems.hpp` by `itu-describe "
               "systems`.\n";
  print_pictures();
  print_rasters();
  print_sync();
  std::cout << kAssumptions;
}
