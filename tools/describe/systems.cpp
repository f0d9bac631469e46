// Prints docs/systems.md.
#include <iostream>
#include <vector>

#include "describe/describe.hpp"
#include "engine/base/error.hpp"
#include "engine/standard/systems.hpp"

namespace {

using namespace itu;

std::string decimal(const Rational& value) { return formatted("{:g}", static_cast<double>(value)); }

std::string ratio(const Rational& value) {
  return formatted("{}/{}", static_cast<int>(value.num()), static_cast<int>(value.den()));
}

// As the Recommendations print rates.
std::string rate(const Rational& value, const System& system) {
  const Rational nominal = value * Rational{1001, 1000};
  const bool is_over_1001 = system.frame_rate.den() != 1 && value != 27;
  return is_over_1001 ? decimal(nominal) + "/1.001" : decimal(value);
}

std::string lines(LineSpan span) {
  return span.count() == 1 ? formatted("{}", span.first)
                           : formatted("{}-{}", span.first, span.last);
}

std::string maybe(const std::optional<Periods>& value) { return value ? decimal(*value) : "-"; }

void row(const std::vector<std::string>& cells) {
  std::cout << "| " << joined(cells, " | ") << " |\n";
}

void head(const char* introduction, const std::vector<std::string>& cells) {
  std::cout << "\n" << introduction << "\n\n";
  row(cells);
  row(std::vector<std::string>(cells.size(), "---"));
}

std::string scan(const System& system) {
  if (system.scan != Scan::interlaced)
    return system.scan == Scan::segmented ? "PsF" : "progressive";
  return system.field_order == FieldOrder::top_first ? "top field first" : "bottom field first";
}

std::string colour(const Colorimetry& c) {
  if (c.primaries != Primaries::bt709)
    return c.primaries == Primaries::line625 ? "601, 625-line" : "601, 525-line";
  return c.matrix == Matrix::bt709 ? "709, 709" : "601, 709";
}

void print_pictures() {
  head(
      "## Pictures\n\n"
      "A system's caps are `video/x-raw` with all of these fixed, limited range, the "
      "Recommendations'\n"
      "camera curve, `chroma-site=mpeg2` and any format. Interlaced names carry the field rate.\n"
      "The three of BT.601 are companions of the 25: they have caps, but no raster or sync here.",
      {"`system`", "Recommendation", "Size", "Frames/s", "Scan", "Pixel aspect (with `aspect=4:3`)",
       "Matrix, primaries"});
  for (const System& s : kSystems) {
    const auto& narrow = s.four_by_three_pixel_aspect;
    row({formatted("`{}`", s.nick), formatted("{}", s.recommendation),
         formatted("{}x{}", s.size.width, s.size.height), ratio(s.frame_rate), scan(s),
         ratio(s.wide_pixel_aspect) + (narrow ? " (" + ratio(*narrow) + ")" : ""),
         colour(s.colorimetry)});
  }
}

void print_rasters() {
  head(
      "## Rasters\n\n"
      "Times are in luma sample periods: b from the end of the digital picture to 0H, and e from "
      "0H\n"
      "to its start. Bandwidth is that of Y' and R'G'B'.",
      {"`system`", "Samples x lines", "Active lines", "b", "e", "Lines/s", "Sampling, MHz",
       "Tolerance, ppm", "Bandwidth, MHz"});
  for (const System& s : kSystems) {
    if (!s.raster) continue;
    row({formatted("`{}`", s.nick),
         formatted("{}x{}", s.sampling.total_samples, s.sampling.total_lines),
         lines(s.raster->first_field) +
             (s.raster->second_field.count() > 0 ? ", " + lines(s.raster->second_field) : ""),
         decimal(s.active_end()), decimal(s.sampling.active_start), rate(s.line_rate(), s),
         rate(s.sampling_rate() / 1000000, s), formatted("{}", s.raster->frequency_tolerance_ppm),
         formatted("{}", s.sampling.bandwidth_mhz)});
  }
}

void print_sync() {
  head(
      "## Analogue sync\n\nTimes are in luma sample periods, with the letters of BT.709 Part 2, "
      "Table 4.",
      {"`system`", "Form", "Negative, a", "Positive, c", "Clamp, d", "Rise, f", "Blanking rise",
       "Picture start, width", "Broad start, h, k", "First broad lines"});
  for (const System& s : kSystems) {
    if (!s.raster) continue;
    const AnalogueTiming& y = s.analogue.value();
    row({formatted("`{}`", s.nick), y.form == SyncForm::tri_level ? "tri-level" : "bi-level",
         decimal(y.negative_width), decimal(y.positive_width), maybe(y.clamp), decimal(y.rise),
         maybe(y.blanking_rise), decimal(y.analogue_start) + ", " + decimal(y.analogue_width),
         formatted("{}, {}, {}", maybe(y.broad_start), decimal(y.broad_width),
                   maybe(s.broad_end())),
         lines(y.broad_lines)});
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
