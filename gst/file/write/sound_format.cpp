#include "file/write/sound_format.hpp"

#include <algorithm>
#include <array>

#include "engine/base/text.hpp"

namespace itu::file {

std::string PcmFormat::text() const {
  return formatted("{} {} at {} Hz", channels(), channels() == 1 ? "channel" : "channels", rate);
}

PcmFormat PcmFormat::nearest_in(const Profile& profile) const {
  constexpr std::array kAacRates{7350,  8000,  11025, 12000, 16000, 22050, 24000,
                                 32000, 44100, 48000, 64000, 88200, 96000};
  if (profile.container == Container::mxf) return {kBroadcastRate, 3, layout};
  if (profile.file().sound == SoundCodec::aac)
    return {std::ranges::count(kAacRates, rate) > 0 ? rate : kBroadcastRate, bytes, layout};
  // FFmpeg 5.1 writes FLAC of at most 24 bits.
  return {rate, profile.file().sound == SoundCodec::flac ? std::min(bytes, 3) : bytes, layout};
}

}  // namespace itu::file
