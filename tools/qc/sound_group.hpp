// Checks channels that are heard together, such as a stereo pair.
#pragma once

#include <deque>

#include "engine/qc/run_finder.hpp"
#include "qc/trace.hpp"
#include "sound/channel_groups.hpp"

namespace tool {

// Only the main sound must have a loudness and be free of silence. Spare tracks may be empty, and
// a pair of them need not be stereo.
enum class GroupRole { main, stereo, spare };

struct GroupSetup {
  GroupRole role = GroupRole::spare;
  int first_channel = 1;  // This counts through all the streams, as --tracks does.
  std::vector<AVChannel> positions;
  int rate = 0;
  itu::Nanoseconds start = 0;
};

struct LoudnessReading {
  double integrated = -HUGE_VAL;  // These three are in LUFS.
  double most_momentary = -HUGE_VAL;
  double most_short_term = -HUGE_VAL;
  double range = 0;              // in LU
  double true_peak = -HUGE_VAL;  // in dBTP
  Trace short_term;
};

class SoundGroup {
 public:
  // Throws itu::Error if the format cannot be measured.
  SoundGroup(const GroupSetup& setup, itu::qc::Findings& findings);

  // Takes the next 10 ms or less, interleaved.
  void add(std::span<const float> samples);
  void finish();

  [[nodiscard]] const LoudnessReading& reading() const { return reading_; }
  // Returns text such as "channels 1 and 2".
  [[nodiscard]] std::string name() const;

 private:
  [[nodiscard]] int channels() const { return static_cast<int>(setup_.positions.size()); }
  void check_levels(std::span<const float> samples, const itu::qc::Place& place);
  void check_clipping(std::span<const float> samples, const itu::qc::Place& place);
  void measure(std::span<const float> samples, const itu::qc::Place& place);
  void judge_loudness();
  [[nodiscard]] itu::qc::Cure loudness_cure() const;

  GroupSetup setup_;
  itu::qc::Findings& findings_;
  const itu::qc::Rules& rules_;
  LoudnessMeter meter_;
  LoudnessReading reading_;
  std::int64_t length_ = 0;  // in samples
  int blocks_ = 0;
  bool was_zero_ = false;
  std::vector<int> full_scale_runs_;
  itu::qc::RunFinder silence_;
  itu::qc::RunFinder phase_;
  itu::qc::RunFinder clipping_;
  itu::qc::RunFinder peaks_;
  std::deque<itu::qc::RunFinder> dead_;  // These are for the left and the right channel.
};

}  // namespace tool
