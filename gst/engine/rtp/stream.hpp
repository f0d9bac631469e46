// What the two ends of an RTP stream of uncompressed video must agree on.
#pragma once

#include "engine/rtp/group_formats.hpp"
#include "engine/standard/frame_time.hpp"
#include "engine/standard/system.hpp"

namespace itu::rtp {

// RTP time counts these in a second. On the network only its low 32 bits are sent.
inline constexpr int kTicksPerSecond = 90'000;
using Ticks = std::int64_t;

// Returns the RTP time of an instant. Our timestamps are exact times rounded down to a nanosecond,
// so a tick that starts within that nanosecond counts as begun.
constexpr Ticks ticks_at(Nanoseconds time) { return Timeline{kTicksPerSecond}.frame_at(time); }

struct VideoStream {
  const GroupFormat* groups = nullptr;
  Size size;
  Rational frame_rate;  // It is zero if the sender does not state it.
  Scan scan = Scan::progressive;
  FieldOrder field_order = FieldOrder::top_first;
  friend bool operator==(const VideoStream&, const VideoStream&) = default;

  [[nodiscard]] int fields() const { return scan == Scan::progressive ? 1 : 2; }
  // Returns the F bit of the field that is first in time. F is 0 for the top field.
  [[nodiscard]] int first_field() const {
    return fields() == 2 && field_order == FieldOrder::bottom_first ? 1 : 0;
  }
  // A row of groups covers two picture rows in 4:2:0, and otherwise one.
  [[nodiscard]] int group_rows() const { return ceil_div(size.height, groups->pixels.height); }
  [[nodiscard]] int row_bytes() const {
    return ceil_div(size.width, groups->pixels.width) * groups->bytes;
  }
  [[nodiscard]] std::int64_t frame_bytes() const {
    return std::int64_t{row_bytes()} * group_rows();
  }
};

}  // namespace itu::rtp
