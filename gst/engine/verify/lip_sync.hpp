// Measures how far the sound of the lip-sync signal lies from its picture.
#pragma once

#include <span>
#include <vector>

#include "engine/image/signal_reader.hpp"
#include "engine/testsignal/sync_signal.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

// Returns what the strip of the lip-sync picture says, wherever it lies and whatever its size.
std::optional<sync::Stamp> read_sync_stamp(const SignalReader& picture);

struct SyncMark {
  int number = 0;
  Nanoseconds time = 0;
};

class LipSyncMeter {
 public:
  void add_picture(const sync::Stamp& stamp, Nanoseconds time);
  // Adds the pips of one channel of sound, which may have none.
  void add_channel(std::span<const SyncMark> pips);
  // Adds the offset of the worst channel to the verdict, with its fault if it has one.
  void report(Verdict& verdict) const;

 private:
  // Every frame says when its mark was. A line through what they say also holds where frames were
  // repeated or dropped, or the speed was changed. x is the time since the mark, and y is how far a
  // frame's answer lies from `first`, in seconds.
  struct PictureMark {
    SyncMark first;
    double frames = 0;
    double x = 0;
    double y = 0;
    double xx = 0;
    double xy = 0;

    // Returns y at the mark itself, in nanoseconds.
    [[nodiscard]] double correction() const;
  };

  std::vector<PictureMark> pictures_;
  std::optional<sync::Stamp> last_stamp_;
  std::vector<std::vector<SyncMark>> channels_;
};

}  // namespace itu
