#include "file/read/video/caption_track.hpp"

extern "C" {
#include <libavutil/intreadwrite.h>
}

#include <algorithm>
#include <array>

namespace itu::file {

void CaptionTrack::add_triplet(const Triplet& triplet, Nanoseconds time) {
  Bytes& captions = waiting_[time].captions;
  captions.insert(captions.end(), triplet.begin(), triplet.end());
  has_captions_ = true;
}

bool CaptionTrack::add_cdp(std::span<const std::uint8_t> packet, Nanoseconds time) {
  const std::optional<Cdp> cdp = Cdp::parse(packet);
  if (!cdp) return false;
  for (const Triplet& triplet : cdp->triplets) add_triplet(triplet, time);
  return true;
}

// Parses an SMPTE ST 436 sample. FFmpeg can extract CDPs, but loses sync at any other packet.
bool CaptionTrack::add_ancillary(std::span<const std::uint8_t> sample, Nanoseconds time) {
  // A packet's header has its line, wrapping type, coding, word count, and array count and size.
  constexpr std::size_t kHeaderBytes = 14;
  constexpr std::size_t kCdp = 0x6101;  // SMPTE ST 334-1
  constexpr std::size_t kAfd = 0x4105;  // SMPTE ST 2016-3
  if (sample.size() < 2) return sample.empty();
  bool is_valid = true;
  std::size_t count = AV_RB16(sample.data());
  for (std::span rest = sample.subspan(2); count > 0; --count) {
    if (rest.size() < kHeaderBytes) return false;
    const bool has_ten_bit_words = rest[3] >= 7 && rest[3] <= 9;
    const std::size_t size = std::size_t{AV_RB32(&rest[6])} * AV_RB32(&rest[10]);
    if (size > rest.size() - kHeaderBytes) return false;
    const std::span packet = rest.subspan(kHeaderBytes, size);
    rest = rest.subspan(kHeaderBytes + size);
    is_valid &= !has_ten_bit_words;
    if (has_ten_bit_words || packet.size() < 4) continue;
    const std::span data = packet.subspan(3, std::min<std::size_t>(packet[2], packet.size() - 3));
    const std::size_t did_and_sdid = AV_RB16(packet.data());
    if (did_and_sdid == kCdp) is_valid &= add_cdp(data, time);
    if (did_and_sdid == kAfd) waiting_[time].afd = packet[3] >> 3 & 0xf;
  }
  return is_valid;
}

bool CaptionTrack::add(CaptionTrackForm form, std::span<const std::uint8_t> sample,
                       Nanoseconds time) {
  constexpr std::size_t kBoxHeaderBytes = 8;
  if (form == CaptionTrackForm::ancillary) return add_ancillary(sample, time);
  if (form == CaptionTrackForm::boxed_cdp)
    return sample.size() <= kBoxHeaderBytes || add_cdp(sample.subspan(kBoxHeaderBytes), time);
  // A sample may hold a whole caption, but CEA-608 sends only one pair a frame in each field.
  constexpr Nanoseconds kPairTime = 1001 * kSecond / 30000;
  std::array<int, 2> pairs{};
  for (const Triplet& triplet : triplets_of(sample))
    add_triplet(triplet, time + kPairTime * pairs.at(triplet[0] & 1)++);
  return true;
}

CaptionsAndAfd CaptionTrack::take_until(Nanoseconds time) {
  CaptionsAndAfd due;
  while (!waiting_.empty() && waiting_.begin()->first < time) {
    const CaptionsAndAfd next = std::move(waiting_.extract(waiting_.begin()).mapped());
    due.captions.insert(due.captions.end(), next.captions.begin(), next.captions.end());
    if (next.afd) due.afd = next.afd;
  }
  return due;
}

}  // namespace itu::file
