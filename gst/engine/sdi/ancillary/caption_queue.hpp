// Closed captions taken from frames at one rate, and dealt out to frames at another.
#pragma once

#include <deque>

#include "engine/sdi/ancillary/cdp.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

// Numbered as GStreamer's caption types.
enum class CaptionType { unknown, raw_608, s334_608, raw_708, cdp };

struct CaptionPacket {
  CaptionType form = CaptionType::unknown;
  Bytes bytes;
  friend bool operator==(const CaptionPacket&, const CaptionPacket&) = default;
};

// A frame's share, or all that waits.
enum class CaptionAmount { share, all };

// For one form. Padding is dropped on the way in, and made anew.
class CaptionQueue {
 public:
  explicit CaptionQueue(CaptionType form) : form_{form} {}

  // False if the packet is malformed. What can be read of it is taken.
  bool take(std::span<const std::uint8_t> packet);
  [[nodiscard]] bool is_empty() const;
  // For the next frame. More than one packet only if one cannot hold them.
  std::vector<CaptionPacket> next_frame_packets(const Rational& rate, CaptionAmount how);

 private:
  void take_708(const std::vector<Triplet>& triplets);
  [[nodiscard]] std::size_t unfinished_dtvcc() const;
  std::vector<CaptionPacket> wrap(const std::vector<Triplet>& triplets, const Rational& rate);

  CaptionType form_;
  std::array<std::deque<Triplet>, 2> fields_;  // CEA-608, by field
  std::deque<Triplet> dtvcc_;
  bool dtvcc_goes_on_ = false;  // it filled the last frame, so a packet may span frames
  std::deque<Cdp> services_;
  FrameNumber dealt_ = 0;
  std::uint16_t sequence_ = 0;
};

}  // namespace itu
