// The bit layouts of the payload identifier, timecode and caption packets.
#include "engine/sdi/ancillary/payloads.hpp"

#include <algorithm>

namespace itu {
namespace {

constexpr int kProgressiveTransport = 0x80;
constexpr int kProgressivePicture = 0x40;
constexpr int kWideScreen = 0x80;
constexpr int kStandardDefinition = 0x83;  // This names the interface at 540 Mb/s.
constexpr int kTimecodeWords = 16;

// The code for a frame rate is its index here, plus two.
constexpr std::array<Rational, 10> kPayloadRates{
    over_1001(24), 24, over_1001(48), 25, over_1001(30), 30, 48, 50, over_1001(60), 60};

int scan_and_rate(const System& system) {
  const auto code = std::ranges::find(kPayloadRates, system.frame_rate) - kPayloadRates.begin() + 2;
  return (system.scan == Scan::progressive ? kProgressiveTransport : 0) |
         (system.scan == Scan::interlaced ? 0 : kProgressivePicture) | static_cast<int>(code);
}

// Where a number lies in the 64 bits of timecode: its units at `bit`, and its tens at `bit + 8`.
struct Digits {
  int Timecode::*part;
  int bit;
  int tens_mask;
};
constexpr std::array<Digits, 4> kDigits{{{&Timecode::frames, 0, 3},
                                         {&Timecode::seconds, 16, 7},
                                         {&Timecode::minutes, 32, 7},
                                         {&Timecode::hours, 48, 3}}};
constexpr int kDropFrameBit = 10;

int field_mark_bit(const Rational& rate) { return rate.round() % 25 == 0 ? 59 : 27; }

// These are the payload types (DBB1) of ST 12-2 that label the frame. The others use the same
// packet for film data, production data, or a user's own purpose.
constexpr int kLtc = 0;
constexpr int kFirstVitc = 1;
constexpr int kSecondVitc = 2;

bool labels_the_frame(const Packet& timecode) {
  int type = 0;
  for (int i = 0; i < 8; ++i) type |= (timecode.data[i] >> 3 & 1) << i;
  return type == kLtc || type == kFirstVitc || type == kSecondVitc;
}

}  // namespace

// The second byte of a payload identifier has 0 for SDR, 1 for HLG and 2 for PQ at this place.
constexpr int kTransferShift = 4;
static_assert(static_cast<int>(DynamicRange::hlg) == 1 && static_cast<int>(DynamicRange::pq) == 2);

bool is_3g(const System& system) { return system.sampling_rate() > 75'000'000; }

Packet payload_id(const System& system, SystemVariant variant) {
  const bool is_standard = system.four_by_three_pixel_aspect.has_value();
  const int interface = is_standard                 ? kStandardDefinition
                        : system.size.height == 720 ? 0x84
                        : is_3g(system)             ? 0x89
                                                    : 0x85;
  constexpr std::uint8_t kTenBits = 1;
  const int transfer = static_cast<int>(variant.dynamic_range) << kTransferShift;
  // BT.2020's colorimetry is the number 2, whose high bit has another place at each bit rate.
  const int colorimetry = variant.dynamic_range == DynamicRange::sdr ? 0
                          : is_3g(system)                            ? 0x20
                                                                     : 0x80;
  return {PacketKind::payload_id,
          {static_cast<std::uint8_t>(interface),
           static_cast<std::uint8_t>(scan_and_rate(system) | transfer),
           static_cast<std::uint8_t>(is_standard && variant.aspect == Aspect::wide ? kWideScreen
                                                                                   : colorimetry),
           kTenBits}};
}

bool identifies(const Packet& payload, const System& system) {
  constexpr int kComparedBits = kProgressivePicture | 0x0f;
  return payload.data.size() == 4 &&
         ((payload.data[1] ^ scan_and_rate(system)) & kComparedBits) == 0;
}

SystemVariant variant_in(const Packet& payload, const System& system) {
  const bool is_narrow =
      payload.data.at(0) == kStandardDefinition && (payload.data.at(2) & kWideScreen) == 0;
  const auto range = static_cast<DynamicRange>((payload.data.at(1) >> kTransferShift & 3) % 3);
  return {is_narrow ? Aspect::four_by_three : Aspect::wide,
          system.allows(range) ? range : DynamicRange::sdr};
}

Packet timecode_packet(const Timecode& label, const Rational& rate, bool is_second_field) {
  Timecode sent = label;
  if (rate > 30) {
    sent.frames /= 2;
    is_second_field = label.frames % 2 == 1;
  }
  std::uint64_t bits = std::uint64_t{label.drop_frame} << kDropFrameBit |
                       std::uint64_t{is_second_field} << field_mark_bit(rate);
  for (const auto& [part, bit, tens_mask] : kDigits)
    bits |= static_cast<std::uint64_t>(sent.*part % 10 | (sent.*part / 10 & tens_mask) << 8) << bit;

  // Each word has four timecode bits. Its bit 3 is one bit of the payload type, low bit first.
  const int type = is_second_field ? kSecondVitc : kFirstVitc;
  Packet packet{PacketKind::timecode, Bytes(kTimecodeWords)};
  for (int i = 0; i < kTimecodeWords; ++i)
    packet.data[i] = (bits >> 4 * i & 0xf) << 4 | (type >> i & 1) << 3;
  return packet;
}

std::optional<Timecode> timecode_in(const Packet& packet, const Rational& rate) {
  if (packet.kind != PacketKind::timecode || packet.data.size() != kTimecodeWords ||
      !labels_the_frame(packet)) {
    return std::nullopt;
  }
  std::uint64_t bits = 0;
  for (int i = 0; i < kTimecodeWords; ++i)
    bits |= static_cast<std::uint64_t>(packet.data[i] >> 4) << 4 * i;
  Timecode label;
  label.drop_frame = (bits >> kDropFrameBit & 1) != 0;
  for (const auto& [part, bit, tens_mask] : kDigits)
    label.*part = static_cast<int>((bits >> bit & 0xf) + 10 * (bits >> (bit + 8) & tens_mask));
  if (rate > 30)
    label.frames = 2 * label.frames + static_cast<int>(bits >> field_mark_bit(rate) & 1);
  return TimecodeCounter{rate, label.drop_frame}.count_of(label) ? std::optional{label}
                                                                 : std::nullopt;
}

bool CaptionPacker::pack(const CaptionPacket& captions, const Rational& rate,
                         std::vector<Packet>& packets) {
  constexpr std::uint8_t kFirstFieldLine21 = 0x8c;
  const auto& [type, bytes] = captions;
  if (type == CaptionType::raw_608) {
    for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
      packets.push_back({PacketKind::cea608, {kFirstFieldLine21, bytes[i], bytes[i + 1]}});
    return bytes.size() % 2 == 0;
  }
  if (type == CaptionType::cdp) {
    const bool fits = !bytes.empty() && bytes.size() <= Packet::kMaxDataBytes;
    if (fits) packets.push_back({PacketKind::cdp, bytes});
    return fits;
  }
  std::vector<Triplet> triplets = triplets_of(bytes);
  const std::size_t step = type == CaptionType::raw_708 ? Cdp::cc_count(rate) : 1;
  // The input may be padded for a lower frame rate, and padding alone is not worth a second CDP.
  while (type == CaptionType::raw_708 && triplets.size() > step &&
         (triplets.back()[0] & kValidTriplet) == 0) {
    triplets.pop_back();
  }
  for (std::size_t i = 0; i < triplets.size(); i += step) {
    const std::span part = std::span{triplets}.subspan(i, std::min(step, triplets.size() - i));
    if (type == CaptionType::s334_608) {
      packets.push_back({PacketKind::cea608, {part[0].begin(), part[0].end()}});
    } else {
      Cdp cdp;
      cdp.triplets.assign(part.begin(), part.end());
      packets.push_back({PacketKind::cdp, cdp.write(rate, sequence_++)});
    }
  }
  return bytes.size() % 3 == 0;
}

std::vector<CaptionPacket> captions_in(std::span<const Packet> packets) {
  std::vector<CaptionPacket> captions;
  Bytes pairs;
  for (const auto& [kind, data] : packets) {
    if (kind == PacketKind::cdp) captions.push_back({CaptionType::cdp, data});
    if (kind == PacketKind::cea608 && data.size() == 3)
      pairs.insert(pairs.end(), data.begin(), data.end());
  }
  if (!pairs.empty()) captions.push_back({CaptionType::s334_608, pairs});
  return captions;
}

}  // namespace itu
