// The parameters of one television system. systems.hpp holds the table of them.
#pragma once

#include <optional>
#include <string_view>

#include "engine/base/rational.hpp"
#include "engine/standard/hdr.hpp"

namespace itu {

// `segmented` is PsF: a progressive picture that is transported as two fields.
enum class Scan { progressive, segmented, interlaced };

// Which field comes first in time. The top field is the one with the top picture row.
enum class FieldOrder { top_first, bottom_first };

// `wide` is 16:9. Only standard definition allows 4:3 (BT.1358 item 2.6).
enum class Aspect { wide, four_by_three };

// The choices that a system leaves open.
struct SystemVariant {
  Aspect aspect = Aspect::wide;
  DynamicRange dynamic_range = DynamicRange::sdr;
  friend constexpr bool operator==(const SystemVariant&, const SystemVariant&) = default;
};

// A range of interface lines, which are numbered from 1. It includes both ends, or is empty.
struct LineSpan {
  int first = 0;
  int last = -1;
  [[nodiscard]] constexpr int count() const { return last - first + 1; }
  [[nodiscard]] constexpr bool has(int line) const { return line >= first && line <= last; }
};

// A time in luma sample periods, which the Recommendations call T.
using Periods = Rational;

enum class SyncForm { tri_level, bi_level };

// Every system has these analogue levels (BT.709 Part 2, items 4.1, 4.2 and 4.5).
inline constexpr int kWhiteMillivolts = 700;
inline constexpr int kChromaPeakMillivolts = 350;
inline constexpr int kSyncMillivolts = 300;

// The letters are those of BT.709 Part 2, Table 4. 0H is the timing reference of a line: the zero
// crossing of tri-level sync, or the leading edge of bi-level sync.
struct AnalogueTiming {
  SyncForm form = SyncForm::tri_level;
  Periods negative_width;                // a ends at 0H if tri-level, and starts there if bi-level.
  Periods positive_width;                // c starts at 0H, and is only in tri-level sync.
  std::optional<Periods> clamp;          // d runs from 0H to the end of the clamp period.
  Periods rise;                          // f is the rise time of a sync edge.
  std::optional<Periods> blanking_rise;  // Without this, blanking edges use `rise`.
  Periods analogue_start;                // This runs from 0H to the analogue picture.
  Periods analogue_width;                // This is the length of the analogue picture.
  std::optional<Periods> broad_start;    // This runs from 0H. It is not known for 1250/50.
  Periods broad_width;                   // h is the length of a broad pulse.
  LineSpan broad_lines;                  // These lines have the broad pulses of the first field.
};

// How a whole line and a whole frame are sampled, blanking included. The frequencies of test
// signals follow from this. BT.2020 defines no blanking, so its totals are those of the picture.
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
  Colorimetry colorimetry = kBt709;  // This is the colour of SDR.
  Sampling sampling;

  [[nodiscard]] constexpr bool is_uhd() const { return size.height >= 2160; }
  [[nodiscard]] constexpr bool allows(DynamicRange range) const {
    return range == DynamicRange::sdr || size.height == 1080 || is_uhd();
  }
  [[nodiscard]] constexpr ChromaSite chroma_site(DynamicRange range) const {
    return is_uhd() || range != DynamicRange::sdr ? kTopLeft : ChromaSite{};
  }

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
  // The systems of BT.601 and BT.2020 have neither of these, because only their pictures are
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
