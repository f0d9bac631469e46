// Turns AFD and bar data into a rectangle, maps that through the framing, and describes it again.
#include "engine/framing/active_area.hpp"

#include <algorithm>
#include <cmath>

#include "engine/standard/systems.hpp"

namespace itu {
namespace {

using enum Afd;

constexpr double k16By9 = 16.0 / 9;
constexpr double k14By9 = 14.0 / 9;
constexpr double k4By3 = 4.0 / 3;

struct Extent {
  double start = 0;
  double end = 0;
  [[nodiscard]] double length() const { return end - start; }
};

struct Area {
  Extent across;
  Extent down;

  explicit Area(const Rect& rect)
      : across{1.0 * rect.x, 1.0 * rect.x + rect.size.width},
        down{1.0 * rect.y, 1.0 * rect.y + rect.size.height} {}
  [[nodiscard]] double aspect(const FrameGeometry& shape) const {
    return static_cast<double>(shape.pixel_aspect) * across.length() / std::max(down.length(), 1.0);
  }
};

bool is_about(double aspect, double other) { return std::abs(aspect / other - 1) < 0.035; }

std::optional<double> aspect_of(Afd afd) {
  if (afd == top_16_9 || afd == centre_16_9 || afd >= centre_16_9_protect_14_9) return k16By9;
  if (afd == top_14_9 || afd == centre_14_9) return k14By9;
  if (afd == centre_4_3 || afd == centre_4_3_protect_14_9) return k4By3;
  return std::nullopt;
}

// Bar data is more exact than an AFD code, so it is used if it is present.
Area active_area_in(const FrameGeometry& shape, const ActiveArea& signalled) {
  Area area{shape.nominal_area()};
  const std::optional<double> aspect = aspect_of(signalled.afd.value_or(undefined));
  if (signalled.bars) {
    (signalled.bars->is_letterbox ? area.down : area.across) = {
        signalled.bars->end_of_first + 1.0, 1.0 * signalled.bars->start_of_second};
  } else if (aspect && !is_about(*aspect, area.aspect(shape))) {
    const double excess = area.aspect(shape) / *aspect;
    Extent& extent = excess > 1 ? area.across : area.down;
    const double spare = extent.length() * (1 - std::min(excess, 1 / excess));
    const double before = excess < 1 && signalled.afd < wider_than_16_9 ? 0 : spare / 2;
    extent = {extent.start + before, extent.end - (spare - before)};
  }
  return area;
}

Extent mapped(Extent extent, Extent kept, Extent placed) {
  const auto move = [&](double at) {
    return placed.start +
           (std::clamp(at, kept.start, kept.end) - kept.start) * placed.length() / kept.length();
  };
  return {move(extent.start), move(extent.end)};
}

// A code with a protected area is kept for as long as the active picture keeps its aspect ratio.
Afd afd_for(const Area& area, const FrameGeometry& shape, Afd old) {
  const double aspect = area.aspect(shape);
  if (old >= centre_4_3_protect_14_9 && is_about(aspect, aspect_of(old).value_or(0))) return old;
  if (is_about(aspect, Area{shape.nominal_area()}.aspect(shape))) return full;
  const bool is_at_top = area.down.start < 1 && area.down.end < shape.size.height - 1;
  if (is_about(aspect, k16By9)) return is_at_top ? top_16_9 : centre_16_9;
  if (is_about(aspect, k14By9)) return is_at_top ? top_14_9 : centre_14_9;
  if (is_about(aspect, k4By3)) return centre_4_3;
  return aspect > k16By9 ? wider_than_16_9 : undefined;
}

}  // namespace

ActiveArea ActiveArea::after(const Framing& framing) const {
  const Area old = active_area_in(framing.source, *this);
  const Area kept{framing.kept};
  const Area placed{framing.placed};
  Area area = placed;
  area.across = mapped(old.across, kept.across, placed.across);
  area.down = mapped(old.down, kept.down, placed.down);

  ActiveArea result;
  const Area frame{framing.target.nominal_area()};
  // The rectangle cannot express every code, so a code that is still true is kept as it is.
  const bool keeps_shape = is_about(area.aspect(framing.target), old.aspect(framing.source)) &&
                           is_about(frame.aspect(framing.target),
                                    Area{framing.source.nominal_area()}.aspect(framing.source));
  const bool is_of_unknown_height = afd == wider_than_16_9 && !bars;
  if (afd)
    result.afd = keeps_shape || (is_of_unknown_height && !framing.crops())
                     ? *afd
                     : afd_for(area, framing.target, *afd);
  const double spare_rows = 1 - area.down.length() / frame.down.length();
  const double spare_columns = 1 - area.across.length() / frame.across.length();
  const bool needs_bars =
      bars || (!is_of_unknown_height && (result.afd == wider_than_16_9 || result.afd == undefined));
  if (needs_bars && std::max(spare_rows, spare_columns) > 0.015) {
    const Extent extent = spare_rows > spare_columns ? area.down : area.across;
    result.bars = {spare_rows > spare_columns,
                   std::max(static_cast<int>(std::lround(extent.start)) - 1, 0),
                   static_cast<int>(std::lround(extent.end))};
  }
  return result;
}

BarLines::BarLines(int height, bool has_two_fields) : height_{height} {
  for (const System& system : kSystems) {
    if (system.raster && system.size.height == height &&
        (system.scan != Scan::progressive) == has_two_fields)
      raster_ = system.raster;
  }
  // ST 2016-1 also numbers these pictures, which have no raster here.
  if (height == 576 && has_two_fields) raster_ = Raster{{23, 310}, {336, 623}};
  if (height == 486 && has_two_fields) raster_ = Raster{{21, 263}, {283, 525}, true};
  if (height == 480)
    raster_ = has_two_fields ? Raster{{23, 262}, {286, 525}} : Raster{{45, 524}, {}};
}

int BarLines::row_of(int line, int fallback) const {
  return raster_ ? raster_->row_of(line).value_or(fallback) : line;
}

int BarLines::line_of(int row) const {
  if (!raster_) return row;
  const bool is_second =
      raster_->second_field.count() > 0 && (row % 2 == 0) == raster_->second_field_is_top;
  return (is_second ? raster_->second_field : raster_->first_field).first +
         (raster_->second_field.count() > 0 ? row / 2 : row);
}

BarData BarLines::to_rows(const BarData& bars) const {
  if (!bars.is_letterbox) return bars;
  // A line outside the picture means that there is no bar on that side.
  return {true, row_of(bars.end_of_first, -1), row_of(bars.start_of_second, height_)};
}

BarData BarLines::to_lines(const BarData& bars) const {
  if (!bars.is_letterbox) return bars;
  return {true, line_of(bars.end_of_first), line_of(std::min(bars.start_of_second, height_ - 1))};
}

}  // namespace itu
