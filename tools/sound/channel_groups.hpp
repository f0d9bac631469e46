// Says which channels of a programme belong together, and measures their loudness.
#pragma once

#include <ebur128.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "file/write/sound_format.hpp"

namespace tool {

struct TrackLayout {
  AVChannelLayout layout;
  std::string language;
};

// Returns the positions of the first channels, for as long as they belong to the main sound.
// Further tracks hold other versions of the programme, and adding them would read too loud.
std::vector<AVChannel> main_positions(std::span<const TrackLayout> tracks);

struct LoudnessMeterDeleter {
  void operator()(ebur128_state* state) const { ebur128_destroy(&state); }
};
using LoudnessMeter = std::unique_ptr<ebur128_state, LoudnessMeterDeleter>;

// The first channels have those positions, and the rest do not count toward the loudness. `mode` is
// that of libebur128. Returns null if the library refuses the format.
LoudnessMeter make_loudness_meter(int channels, int rate, std::span<const AVChannel> positions,
                                  int mode);

}  // namespace tool
