// The format of a sound track, and what a profile demands of it.
#pragma once

#include <string>

#include "file/libav.hpp"
#include "file/write/profiles.hpp"

namespace itu::file {

inline constexpr int kBroadcastRate = 48000;  // in Hz

struct PcmFormat {
  int rate = 0;
  int bytes = 0;  // of one sample
  AVChannelLayout layout{};

  [[nodiscard]] int channels() const { return layout.nb_channels; }
  // Returns text such as "2 channels at 48000 Hz".
  [[nodiscard]] std::string text() const;
  // Returns the nearest format that the profile's file can hold. The channels stay as they are.
  [[nodiscard]] PcmFormat nearest_in(const Profile& profile) const;
};

}  // namespace itu::file
