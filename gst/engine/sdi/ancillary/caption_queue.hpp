// Takes closed captions from frames at one rate, and distributes them over frames at another.
#pragma once

#include <deque>

#include "engine/sdi/ancillary/cdp.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

// The values are those of GstVideoCaptionType.
enum class CaptionType { unknown, raw_608, s334_608, raw_708, cdp };

struct CaptionPacket {
  CaptionType type = CaptionType::unknown;
  Bytes bytes;
  friend bool operator==(const CaptionPacket&, const CaptionPacket&) = default;
};

// Returns the captions of any type as cc_data. A part that is malformed is left out.
std::vector<Triplet> triplets_of(const CaptionPacket& packet);

// How much a frame takes from the queue: its normal share, or everything that is waiting.
enum class CaptionAmount { share, all };

// A queue holds one type of captions. It drops the input's padding, and pads the output again.
class CaptionQueue {
 public:
  explicit CaptionQueue(CaptionType type) : type_{type} {}

  // Returns false if the packet is malformed. The part that can be read is still taken.
  bool take(std::span<const std::uint8_t> packet);
  [[nodiscard]] bool is_empty() const;
  // `rate` is the output's frame rate. There are several packets only if one cannot hold the data.
  std::vector<CaptionPacket> next_frame_packets(const Rational& rate, CaptionAmount amount);

 private:
  void take_708(const std::vector<Triplet>& triplets);
  [[nodiscard]] std::size_t unfinished_dtvcc() const;
  std::vector<CaptionPacket> wrap(const std::vector<Triplet>& triplets, const Rational& rate);

  CaptionType type_;
  std::array<std::deque<Triplet>, 2> fields_;  // These hold the CEA-608 pairs of fields 1 and 2.
  std::deque<Triplet> dtvcc_;                  // This holds the CEA-708 (DTVCC) data.
  bool dtvcc_continues_ = false;  // The last frame was full, so a packet may continue in the next.
  std::deque<Cdp> services_;      // These are kept for their service sections.
  FrameNumber frames_sent_ = 0;
  std::uint16_t sequence_ = 0;
};

}  // namespace itu
