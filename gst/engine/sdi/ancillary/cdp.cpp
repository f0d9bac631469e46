// Parses and writes CDPs. A CDP is a header, a list of sections, and a footer with a checksum.
#include "engine/sdi/ancillary/cdp.hpp"

#include <algorithm>
#include <numeric>

#include "engine/standard/frame_time.hpp"

namespace itu {
namespace {

constexpr std::size_t kCdpHeaderBytes = 7;
constexpr std::uint8_t kTimecodeSection = 0x71;
constexpr std::uint8_t kDataSection = 0x72;
constexpr std::uint8_t kServiceSection = 0x73;
constexpr std::uint8_t kFooter = 0x74;
constexpr std::uint8_t kServiceFlags = 0x1c;

// The code for a frame rate is its index here, plus one.
constexpr std::array<Rational, 8> kCdpRates{over_1001(24), 24, 25, over_1001(30), 30, 50,
                                            over_1001(60), 60};

// The size in bytes of a section, from its first two bytes.
std::size_t section_size(std::uint8_t kind, std::uint8_t second) {
  if (kind == kTimecodeSection) return 5;
  if (kind == kDataSection) return 2 + 3 * (second & 0x1f);
  return kind == kServiceSection ? 2 + 7 * (second & 0x0f) : 2 + second;
}

}  // namespace

std::vector<Triplet> triplets_of(std::span<const std::uint8_t> bytes) {
  std::vector<Triplet> triplets;
  for (; bytes.size() >= 3; bytes = bytes.subspan(3)) {
    triplets.push_back({bytes[0], bytes[1], bytes[2]});
  }
  return triplets;
}

std::optional<Cdp> Cdp::parse(std::span<const std::uint8_t> packet) {
  if (packet.size() < kCdpHeaderBytes || packet[0] != 0x96 || packet[1] != 0x69)
    return std::nullopt;
  Cdp cdp;
  for (auto rest = packet.subspan(kCdpHeaderBytes); rest.size() >= 2;) {
    if (rest[0] == kFooter) return cdp;
    const std::size_t size = section_size(rest[0], rest[1]);
    if (rest[0] < kTimecodeSection || size > rest.size()) break;
    if (rest[0] == kDataSection) cdp.triplets = triplets_of(rest.subspan(2, size - 2));
    if (rest[0] == kServiceSection) {
      cdp.service_section.assign(rest.begin(), rest.begin() + static_cast<int>(size));
      cdp.service_flags = packet[4] & kServiceFlags;
    }
    rest = rest.subspan(size);
  }
  return std::nullopt;
}

bool Cdp::has_rate(const Rational& rate) { return std::ranges::count(kCdpRates, rate) > 0; }

std::size_t Cdp::cc_count(const Rational& rate) {
  return static_cast<std::size_t>(kTripletsPerSecond / rate.round());
}

Bytes Cdp::write(const Rational& rate, std::uint16_t sequence) const {
  Bytes packet;
  const auto add = [&](auto... values) {
    (packet.push_back(static_cast<std::uint8_t>(values)), ...);
  };
  const auto rate_code = std::ranges::find(kCdpRates, rate) - kCdpRates.begin() + 1;
  // 0x43 says that caption data is present and the service is active. 0x20 announces its section.
  const int flags = 0x43 | (service_section.empty() ? 0 : 0x20 | service_flags);
  add(0x96, 0x69, 0, rate_code << 4 | 0x0f, flags, sequence >> 8, sequence);
  std::vector<Triplet> padded = triplets;
  padded.resize(cc_count(rate), kDtvccPadding);
  add(kDataSection, 0xe0 | padded.size());
  for (const Triplet& triplet : padded) add(triplet[0], triplet[1], triplet[2]);
  for (const std::uint8_t byte : service_section) add(byte);
  add(kFooter, sequence >> 8, sequence);
  packet[2] = static_cast<std::uint8_t>(packet.size() + 1);
  add(-std::accumulate(packet.begin(), packet.end(), 0));
  return packet;
}

}  // namespace itu
