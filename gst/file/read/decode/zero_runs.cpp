#include "file/read/decode/zero_runs.hpp"

#include <algorithm>
#include <array>

namespace itu::file {
namespace {

// Zeros before a start code, or at the end, are padding. AVC-Intra has a lot of it.
bool has_inner_zeros(std::span<const std::uint8_t> bytes) {
  constexpr std::array<std::uint8_t, 16> kRun{};
  while (const auto* run = static_cast<const std::uint8_t*>(
             memmem(bytes.data(), bytes.size(), kRun.data(), kRun.size()))) {
    bytes = bytes.subspan(run - bytes.data());
    const auto after = std::ranges::find_if(bytes, [](std::uint8_t byte) { return byte != 0; });
    if (after != bytes.end() && *after != 1) return true;
    bytes = {after, bytes.end()};
  }
  return false;
}

}  // namespace

bool has_zeroed_bytes(const AVCodecParameters& codec, std::span<const std::uint8_t> packet) {
  const bool is_hevc = codec.codec_id == AV_CODEC_ID_HEVC;
  if ((!is_hevc && codec.codec_id != AV_CODEC_ID_H264) || packet.empty()) return false;
  // With a configuration record, each NAL unit starts with its length (ISO/IEC 14496-15).
  const int length_field = is_hevc ? 21 : 4;
  if (codec.extradata_size <= length_field || codec.extradata[0] != 1)
    return has_inner_zeros(packet);
  const std::size_t length_bytes = (codec.extradata[length_field] & 3) + 1;
  while (packet.size() > length_bytes) {
    std::size_t length = 0;
    for (const std::uint8_t byte : packet.first(length_bytes)) length = length << 8 | byte;
    packet = packet.subspan(length_bytes);
    const std::span unit = packet.first(std::min(length, packet.size()));
    packet = packet.subspan(unit.size());
    // Some cameras do not escape their own data, so only slices count.
    const bool is_slice = !unit.empty() && (is_hevc ? unit[0] >> 1 < 32 : (unit[0] & 0x1f) <= 5);
    if (is_slice && has_inner_zeros(unit)) return true;
  }
  return false;
}

}  // namespace itu::file
