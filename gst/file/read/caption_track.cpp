#include "file/read/caption_track.hpp"

#include <algorithm>
#include <array>

namespace itu::file {
namespace {

std::size_t big_endian(std::span<const std::uint8_t> bytes) {
  std::size_t value = 0;
  for (const std::uint8_t byte : bytes) value = value << 8 | byte;
  return value;
}

}  // namespace

void CaptionTrack::add_triplet(const Triplet& triplet, Nanoseconds time) {
  Bytes& captions = waiting_[time].captions;
  captions.insert(captions.end(), triplet.begin(), triplet.end());
  has_had_captions_ = true;
}

bool CaptionTrack::add_cdp(std::span<const std::uint8_t> packet, Nanoseconds time) {
  const std::optional<Cdp> cdp = Cdp::parse(packet);
  if (!cdp) return false;
  for (const Triplet& triplet : cdp->triplets) add_triplet(triplet, time);
  return true;
}

// The library can take CDPs out itself, but loses its place at any other kind of packet.
bool CaptionTrack::add_ancillary(std::span<const std::uint8_t> sample, Nanoseconds time) {
  // The line, the wrapping, the coding, the number of words, and the array's count and size.
  constexpr std::size_t kHeadBytes = 14;
  constexpr std::size_t kCdp = 0x6101;
  constexpr std::size_t kAfd = 0x4105;
  if (sample.size() < 2) return sample.empty();
  bool is_sound = true;
  std::size_t count = big_endian(sample.first(2));
  for (std::span rest = sample.subspan(2); count > 0; --count) {
    if (rest.size() < kHeadBytes) return false;
    const bool has_ten_bit_words = rest[3] >= 7 && rest[3] <= 9;
    const std::size_t size = big_endian(rest.subspan(6, 4)) * big_endian(rest.subspan(10, 4));
    if (size > rest.size() - kHeadBytes) return false;
    const std::span packet = rest.subspan(kHeadBytes, size);
    rest = rest.subspan(kHeadBytes + size);
    is_sound &= !has_ten_bit_words;
    if (has_ten_bit_words || packet.size() < 4) continue;
    const std::span data = packet.subspan(3, std::min<std::size_t>(packet[2], packet.size() - 3));
    if (big_endian(packet.first(2)) == kCdp) is_sound &= add_cdp(data, time);
    if (big_endian(packet.first(2)) == kAfd) waiting_[time].afd = packet[3] >> 3 & 0xf;
  }
  return is_sound;
}

bool CaptionTrack::add(CaptionTrackForm form, std::span<const std::uint8_t> sample,
                       Nanoseconds time) {
  constexpr std::size_t kBoxHeadBytes = 8;
  if (form == CaptionTrackForm::ancillary) return add_ancillary(sample, time);
  if (form == CaptionTrackForm::boxed_cdp)
    return sample.size() <= kBoxHeadBytes || add_cdp(sample.subspan(kBoxHeadBytes), time);
  // A sample may hold a whole caption, which CEA-608 sends at one pair a frame in each field.
  constexpr Nanoseconds kPairTime = 1001 * kSecond / 30000;
  std::array<int, 2> pairs{};
  for (const Triplet& triplet : triplets_of(sample))
    add_triplet(triplet, time + kPairTime * pairs.at(triplet[0] & 1)++);
  return true;
}

FrameData CaptionTrack::take_until(Nanoseconds time) {
  FrameData due;
  while (!waiting_.empty() && waiting_.begin()->first < time) {
    const FrameData next = std::move(waiting_.extract(waiting_.begin()).mapped());
    due.captions.insert(due.captions.end(), next.captions.begin(), next.captions.end());
    if (next.afd) due.afd = next.afd;
  }
  return due;
}

}  // namespace itu::file
