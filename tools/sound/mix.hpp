// The output's sound tracks, gathered from the channels of the input's sound streams.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/file_source.hpp"
#include "file/write/sound_format.hpp"
#include "sound/sound_file.hpp"

namespace tool {

// The value of --tracks. Each track lists its channels, which count from 1 through all the input's
// streams. Zero stands for silence.
struct TrackChoice {
  std::vector<std::vector<int>> tracks;

  // These throw itu::Error.
  static TrackChoice parse(const std::string& text);
  // Returns the streams that the tracks use.
  [[nodiscard]] std::vector<StreamInfo> streams_used(const std::vector<StreamInfo>& sounds) const;
  [[nodiscard]] int channel_count() const;
  // Returns text such as "(1, 2) (5, silence)".
  [[nodiscard]] std::string text() const;
};

// The sound of one stream of the input, from the start of the programme.
struct DecodedStream {
  itu::file::PcmFormat format;
  SoundFile sound;
};

// The key is the stream's index in its file.
using DecodedStreams = std::map<int, DecodedStream>;

// All the tracks that have one sample rate. They are processed together, so that they stay in
// phase.
struct Mix {
  struct Track {
    int number = 0;  // This is its place among the tracks of all mixes.
    int first_channel = 0;
    itu::file::PcmFormat format;
    std::string language;
  };

  SoundFile sound;
  std::vector<Track> tracks;
};

// Without a choice, each stream becomes a track. The first mix has the first track. Throws
// itu::Error.
std::vector<Mix> make_mixes(const std::vector<StreamInfo>& sounds, const DecodedStreams& decoded,
                            const std::optional<TrackChoice>& choice,
                            const std::filesystem::path& folder, Console& console);

}  // namespace tool
