// Shares out caption data so that CEA-608 and CEA-708 each keep their own data rate.
#include "engine/sdi/ancillary/caption_queue.hpp"

#include <algorithm>

namespace itu {
namespace {

constexpr int kDtvccStart = 3;
constexpr int kPairsPerSecond = 30;  // This is the rate of each CEA-608 field.

bool is_null_pair(const Triplet& triplet) { return triplet[1] == 0x80 && triplet[2] == 0x80; }

void move_front(std::deque<Triplet>& from, std::size_t count, std::vector<Triplet>& to) {
  for (; count > 0 && !from.empty(); --count, from.pop_front()) to.push_back(from.front());
}

// At most two shares stay in the queue. So if the input has more data than its rate allows, the
// frames carry more, and the delay does not grow.
std::size_t count_to_send(std::size_t waiting, std::size_t share, CaptionAmount amount) {
  const std::size_t backlog = 2 * std::max<std::size_t>(share, 1);
  return amount == CaptionAmount::all ? waiting
                                      : std::max(share, waiting - std::min(waiting, backlog));
}

}  // namespace

bool CaptionQueue::is_empty() const {
  return fields_[0].empty() && fields_[1].empty() && dtvcc_.empty();
}

void CaptionQueue::take_708(const std::vector<Triplet>& triplets) {
  for (const Triplet& triplet : triplets) {
    const int type = triplet[0] & 3;
    if ((triplet[0] & kValidTriplet) == 0 || (type < 2 && is_null_pair(triplet))) continue;
    (type < 2 ? fields_.at(type) : dtvcc_).push_back(triplet);
  }
  dtvcc_continues_ =
      triplets.size() >= kTripletsPerSecond / 60 && (triplets.back()[0] & kValidTriplet) != 0;
}

std::vector<Triplet> triplets_of(const CaptionPacket& packet) {
  if (packet.type == CaptionType::cdp) return Cdp::parse(packet.bytes).value_or(Cdp{}).triplets;
  std::vector<Triplet> triplets;
  if (packet.type == CaptionType::raw_608) {
    for (std::size_t i = 0; i + 1 < packet.bytes.size(); i += 2)
      triplets.push_back({0xfc, packet.bytes[i], packet.bytes[i + 1]});
    return triplets;
  }
  triplets = triplets_of(std::span{packet.bytes});
  // SMPTE ST 334-1 marks the first field with the top bit.
  for (Triplet& triplet : triplets) {
    if (packet.type == CaptionType::s334_608) triplet[0] = (triplet[0] & 0x80) != 0 ? 0xfc : 0xfd;
  }
  return triplets;
}

bool CaptionQueue::take(std::span<const std::uint8_t> packet) {
  if (type_ == CaptionType::raw_608) {
    for (; packet.size() >= 2; packet = packet.subspan(2)) take_708({{0xfc, packet[0], packet[1]}});
    return packet.empty();
  }
  if (type_ == CaptionType::cdp) {
    // It is safe to drop any more than these, because a stream repeats them all the time.
    constexpr std::size_t kMaxServiceSections = 16;
    std::optional<Cdp> cdp = Cdp::parse(packet);
    if (!cdp) return false;
    take_708(cdp->triplets);
    if (!cdp->service_section.empty() && services_.size() < kMaxServiceSections) {
      services_.push_back(*std::move(cdp));
    }
    return true;
  }
  if (type_ == CaptionType::raw_708) {
    take_708(triplets_of(packet));
  } else {
    for (const Triplet& triplet : triplets_of(packet)) {
      if (!is_null_pair(triplet)) fields_.at((triplet[0] & 0x80) != 0 ? 0 : 1).push_back(triplet);
    }
  }
  return packet.size() % 3 == 0;
}

// Returns how many triplets at the back of the queue belong to an incomplete DTVCC packet. They
// must wait for the rest, because padding after them would end the packet.
std::size_t CaptionQueue::unfinished_dtvcc() const {
  const auto start = std::find_if(dtvcc_.rbegin(), dtvcc_.rend(),
                                  [](const Triplet& t) { return (t[0] & 3) == kDtvccStart; });
  if (!dtvcc_continues_ || start == dtvcc_.rend()) return 0;
  const std::size_t present = start - dtvcc_.rbegin() + 1;
  const std::size_t stated = (*start)[1] & 0x3f;
  return present < (stated == 0 ? 64 : stated) ? present : 0;
}

std::vector<CaptionPacket> CaptionQueue::next_frame_packets(const Rational& rate,
                                                            CaptionAmount amount) {
  const auto nominal = static_cast<FrameNumber>(std::max<Int128>(rate.round(), 1));
  const bool is_padded = type_ >= CaptionType::raw_708;
  std::vector<Triplet> triplets;
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    // Field 1 rounds up and field 2 rounds down, so they alternate at 60 frames/s.
    const auto due = [&](FrameNumber frames) {
      return (frames * kPairsPerSecond + (field == 0 ? nominal - 1 : 0)) / nominal;
    };
    const std::size_t share = due(frames_sent_ + 1) - due(frames_sent_);
    const std::size_t least = triplets.size() + (is_padded ? share : 0);
    move_front(fields_[field], count_to_send(fields_[field].size(), share, amount), triplets);
    while (triplets.size() < least) {
      triplets.push_back({static_cast<std::uint8_t>(0xf8 | field), 0x80, 0x80});
    }
  }
  ++frames_sent_;
  if (!is_padded) return wrap(triplets, rate);

  const std::size_t total = std::min<std::size_t>(kTripletsPerSecond / nominal, Cdp::kMaxTriplets);
  const std::size_t room = total - std::min(total, triplets.size());
  const std::size_t held =
      amount == CaptionAmount::share && dtvcc_.size() < room ? unfinished_dtvcc() : 0;
  move_front(dtvcc_, std::min(count_to_send(dtvcc_.size(), room, amount), dtvcc_.size() - held),
             triplets);
  if (triplets.size() < total) triplets.resize(total, kDtvccPadding);
  return wrap(triplets, rate);
}

std::vector<CaptionPacket> CaptionQueue::wrap(const std::vector<Triplet>& triplets,
                                              const Rational& rate) {
  std::vector<CaptionPacket> packets;
  const bool makes_cdps = type_ == CaptionType::cdp && Cdp::has_rate(rate);
  const std::size_t room = makes_cdps ? Cdp::cc_count(rate) : Cdp::kMaxTriplets;
  for (std::span rest = triplets; !rest.empty();) {
    const std::span part = rest.first(std::min(rest.size(), room));
    rest = rest.subspan(part.size());
    if (makes_cdps) {
      Cdp cdp = services_.empty() ? Cdp{} : services_.front();
      if (!services_.empty()) services_.pop_front();
      cdp.triplets.assign(part.begin(), part.end());
      packets.push_back({type_, cdp.write(rate, sequence_++)});
      continue;
    }
    packets.push_back({type_ == CaptionType::cdp ? CaptionType::raw_708 : type_, {}});
    for (const Triplet& triplet : part) {
      for (int i = type_ == CaptionType::raw_608 ? 1 : 0; i < 3; ++i) {
        packets.back().bytes.push_back(triplet.at(i));
      }
    }
  }
  return packets;
}

}  // namespace itu
