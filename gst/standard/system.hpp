// The parameters of one television system. systems.hpp holds the table of them.
#pragma once

#include <optional>
#include <string_view>

#include "standard/colorimetry.hpp"
#include "standard/rational.hpp"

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
struct Sync {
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

// What the systems of one family share, whatever their rate.
struct Family {
  std::string_view recommendation;
  bool is_companion = false;  // of another Recommendation; only its pictures are described
  Size size;
  int total_lines = 0;
  LineSpan first_field;  // every active line, if progressive
  LineSpan second_field;
  FieldOrder field_order = FieldOrder::top_first;
  Periods active_start;  // e: from 0H to the first digital sample
  Rational wide_pixel_aspect = 1;
  std::optional<Rational> four_by_three_pixel_aspect;
  Colorimetry colorimetry = kBt709;
  int frequency_tolerance_ppm = 10;
  Sync sync;
};

struct System : Family {
  std::string_view nick;
  Scan scan = Scan::progressive;
  Rational frame_rate;
  int total_samples = 0;  // H: luma samples in a whole line
  int bandwidth_mhz = 0;  // of Y' and R'G'B'

  [[nodiscard]] constexpr Rational line_rate() const { return frame_rate * total_lines; }
  [[nodiscard]] constexpr Rational sampling_rate() const { return line_rate() * total_samples; }

  // The picture row that a line carries, if it is active.
  [[nodiscard]] constexpr std::optional<int> row_of(int line) const {
    const bool is_second = second_field.has(line);
    if (!is_second && !first_field.has(line)) return std::nullopt;
    const int within = line - (is_second ? second_field : first_field).first;
    if (scan == Scan::progressive) return within;
    return 2 * within + (is_second == (field_order == FieldOrder::top_first) ? 1 : 0);
  }

  // b: from the end of the digital picture to the next 0H.
  [[nodiscard]] constexpr Periods active_end() const {
    return total_samples - size.width - active_start;
  }

  // k: from the end of a broad pulse to the next sync, half a line on where there are two fields.
  [[nodiscard]] constexpr std::optional<Periods> broad_end() const {
    if (!sync.broad_start) return std::nullopt;
    const Periods spacing{total_samples, scan == Scan::progressive ? 1 : 2};
    return spacing - *sync.broad_start - sync.broad_width;
  }

  [[nodiscard]] constexpr Rational pixel_aspect(Aspect aspect) const {
    return aspect == Aspect::wide ? wide_pixel_aspect
                                  : four_by_three_pixel_aspect.value_or(wide_pixel_aspect);
  }
};

}  // namespace itu
