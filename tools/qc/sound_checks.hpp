// Sorts a file's channels into groups, and feeds each group its channels in step.
#pragma once

#include <mutex>

#include "common/file_source.hpp"
#include "file/write/sound_track.hpp"
#include "qc/sound_group.hpp"

namespace tool {

class SoundChecks {
 public:
  // The sound before `start` is line-up, and is left out.
  SoundChecks(const itu::qc::Rules& rules, itu::Nanoseconds start)
      : findings_{rules}, programme_start_{start} {}

  // Links the streams, which must be decodable.
  void link(const FileSource& source, const std::vector<StreamInfo>& sounds);
  // Call this once the pipeline has stopped.
  std::vector<itu::qc::Finding> finish();

  // These are empty without sound.
  [[nodiscard]] std::optional<LoudnessReading> main_reading() const;
  [[nodiscard]] std::optional<itu::Nanoseconds> main_end() const;
  // There must be sound.
  [[nodiscard]] itu::Nanoseconds main_start() const { return streams_.at(0).info.start; }
  // Returns the usual peak of the first stream between two times of the line-up, in dBFS.
  [[nodiscard]] double tone_level(double from, double to) const;

 private:
  struct Group {
    Group(const GroupSetup& given, itu::qc::Findings& findings)
        : setup{given}, checks{given, findings}, waiting(given.positions.size()) {}

    GroupSetup setup;
    SoundGroup checks;
    std::vector<std::vector<float>> waiting;  // These have the samples of each channel.
    std::int64_t samples_taken = 0;
  };
  struct Route {
    Group* group;
    int channel;
  };
  struct Stream {
    StreamInfo info;
    itu::file::SoundTrack track{itu::file::profiles()[0]};
    std::vector<Route> routes{};  // There is one for each channel.
  };

  void add_group(GroupRole role, const std::vector<AVChannel>& positions);
  void take_samples(Stream& stream);
  static void feed(Group& group, bool is_ending);

  std::mutex mutex_;
  itu::qc::Findings findings_;
  itu::Nanoseconds programme_start_;
  std::deque<Stream> streams_;
  std::deque<Group> groups_;
  int channels_grouped_ = 0;
  Trace lineup_peaks_;
};

}  // namespace tool
