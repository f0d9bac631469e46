// Finds out how a sender numbers its rows, which SDP does not say.
#pragma once

#include <vector>

#include "engine/rtp/packet.hpp"
#include "engine/rtp/stream.hpp"

namespace itu::rtp {

class RowNumbering {
 public:
  explicit RowNumbering(const VideoStream& stream);

  [[nodiscard]] bool is_known() const { return possible_.size() == 1; }
  // Rules out each way of numbering that the packet contradicts, unless it contradicts them all.
  void observe(const Packet& packet);
  // Takes the most usual of the ways that are still possible.
  void decide() { possible_.resize(1); }

  // Returns the row of groups in the frame, or nothing if the header names no such row.
  [[nodiscard]] std::optional<int> row_of(const RowHeader& header) const {
    return row_of(header, possible_.front());
  }

 private:
  enum class Kind {
    rows_of_field,  // ST 2110-20 and FFmpeg count from zero in each field.
    rows_of_frame,  // GStreamer's rtpvrawpay sends 0, 2, 4 and then 1, 3, 5.
    raster_lines,   // RFC 4175 gives the line of the interface, such as 42 for the top of 1080p.
  };

  [[nodiscard]] std::optional<int> row_of(const RowHeader& header, Kind kind) const {
    const int y = kind == Kind::raster_lines    ? raster_.value().row_of(header.row).value_or(-1)
                  : kind == Kind::rows_of_field ? header.row * stream_.fields() + header.field
                                                : header.row;
    const int field = stream_.fields() == 2 ? y & 1 : 0;
    if (y < 0 || y >= stream_.size.height || field != header.field) return std::nullopt;
    if (stream_.groups->pixels.height == 1) return y;
    return y % 2 == 0 ? std::optional{y / 2} : std::nullopt;
  }

  VideoStream stream_;
  std::optional<Raster> raster_;
  std::vector<Kind> possible_{Kind::rows_of_field};
};

}  // namespace itu::rtp
