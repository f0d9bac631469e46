// The parameters of one television system. systems.hpp holds the table of them.
#pragma once

#include <optional>
#include <string_view>

#include "engine/base/rational.hpp"
#include "engine/standard/colorimetry.hpp"

namespace itu {

enum class Scan { progressive, segmented, interlaced };

// Which field, the one with the top picture row or the other, comes first in time.
enum class FieldOrder { top_first, bottom_first };

// Only standard definition allows 4:3. BT.1358 item 2.6.
enum class Aspect { wide, four_by_three };

// Interface line numbers, from 1, both ends included.
struct LineSpan {
  int first = 0;
  int last = -1;
  [[nodiscard]] constexpr int count() const { return last - first + 1; }
  [[nodiscard]] constexpr bool has(int line) const { return line >= first && line <= last; }
};

// A time, counted in luma sample periods: the Recommendations' T.
using Periods = Rational;

enum class SyncForm { tri_level, bi_level };

// Analogue levels of every system, in mV. BT.709 Part 2, items 4.1, 4.2 and 4.5.
inline constexpr int kWhiteMillivolts = 700;
inline constexpr int kChromaPeakMillivolts = 350;
inline constexpr int kSyncMillivolts = 300;

// Letters are those of BT.709 Part 2, Table 4.
struct AnalogueTiming {
  SyncForm form = SyncForm::tri_level;
  Periods negative_width;        // a; ends at 0H if tri-level, starts there if bi-level
  Periods positive_width;        // c
  std::optional<Periods> clamp;  // d
  Periods rise;                  // f
  std::optional<Periods> blanking_rise;
  Periods analogue_start;              // from 0H to the analogue picture
  Periods analogue_width;              // of the analogue picture
  std::optional<Periods> broad_start;  // from 0H; not known for 1250/50
  Periods broad_width;                 // h
  LineSpan broad_lines;                // of the first field
};

// How a whole line and a whole frame are sampled, blanking included. Every system has this, because
// the frequencies of its test signals follow from it.
struct Sampling {
  int total_samples = 0;  // H is the number of luma samples in a whole line.
  int total_lines = 0;
  Periods active_start;   // e is the time from 0H to the first digital sample.
  int bandwidth_mhz = 0;  // This is the bandwidth of Y' and of R'G'B'.
};

// The pictures of a system. Its caps are made from this alone.
struct PictureFormat {
  Size size;
  Rational frame_rate;
  Scan scan = Scan::progressive;
  FieldOrder field_order = FieldOrder::top_first;
  Rational wide_pixel_aspect = 1;
  std::optional<Rational> four_by_three_pixel_aspect;
  Colorimetry colorimetry = kBt709;
  Sampling sampling;

  [[nodiscard]] constexpr Rational line_rate() const { return frame_rate * sampling.total_lines; }
  [[nodiscard]] constexpr Rational sampling_rate() const {
    return line_rate() * sampling.total_samples;
  }

  // b is the time from the end of the digital picture to the next 0H.
  [[nodiscard]] constexpr Periods active_end() const {
    return sampling.total_samples - size.width - sampling.active_start;
  }

  [[nodiscard]] constexpr Rational pixel_aspect(Aspect aspect) const {
    return aspect == Aspect::wide ? wide_pixel_aspect
                                  : four_by_three_pixel_aspect.value_or(wide_pixel_aspect);
  }
};

// Which lines of the digital interface carry the picture.
struct Raster {
  LineSpan first_field;  // A progressive system has all its active lines here.
  LineSpan second_field;
  bool second_field_is_top = false;
  int frequency_tolerance_ppm = 10;

  // The picture row that a line carries. It is empty for a line of the vertical blanking.
  [[nodiscard]] constexpr std::optional<int> row_of(int line) const {
    const bool is_second = second_field.has(line);
    if (!is_second && !first_field.has(line)) return std::nullopt;
    const int within = line - (is_second ? second_field : first_field).first;
    if (second_field.count() == 0) return within;
    return 2 * within + (is_second == second_field_is_top ? 0 : 1);
  }
};

struct System : PictureFormat {
  std::string_view nick;
  std::string_view recommendation;
  // The companion systems of BT.601 have neither of these, because only their pictures are
  // implemented. A system that has analogue timing also has a raster.
  std::optional<Raster> raster;
  std::optional<AnalogueTiming> analogue;

  // k is the time from the end of a broad pulse to the next sync pulse. With two fields, that pulse
  // is half a line later.
  [[nodiscard]] constexpr std::optional<Periods> broad_end() const {
    if (!analogue || !analogue->broad_start) return std::nullopt;
    const Periods spacing{sampling.total_samples, scan == Scan::progressive ? 1 : 2};
    return spacing - *analogue->broad_start - analogue->broad_width;
  }
};

}  // namespace itu
