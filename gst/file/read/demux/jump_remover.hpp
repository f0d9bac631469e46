// Removes jumps in a file's timestamps. All streams move by the same offset, so they stay in sync.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "file/read/demux/packet_source.hpp"

namespace itu::file {

// A frame may be held for this long. A longer hole in all the streams at once is a jump.
inline constexpr Nanoseconds kMaxHold = 600 * kSecond;

class JumpRemover {
 public:
  explicit JumpRemover(const FileInfo& info)
      : may_be_spliced_{info.may_be_spliced}, has_rough_times_{info.has_rough_times} {}

  // Shifts the packet's times. If it is the first packet after a new jump, this returns the size of
  // the jump, which is negative for a jump back.
  std::optional<Nanoseconds> shift(Packet& packet, StreamKind kind);

  // Returns the latest time that any stream has reached.
  [[nodiscard]] std::optional<Nanoseconds> furthest() const { return furthest_; }

 private:
  // A stretch of the file between two jumps.
  struct Part {
    Nanoseconds offset = 0;
    bool has_video = false;
  };
  struct Track {
    std::shared_ptr<Part> part;
    std::optional<Nanoseconds> last;
    Nanoseconds step = 0;
  };

  [[nodiscard]] bool is_continuous(const Track& track, Nanoseconds time,
                                   Nanoseconds step_back) const;
  [[nodiscard]] Nanoseconds max_step_back(const Packet& packet, StreamKind kind) const;

  bool may_be_spliced_;
  bool has_rough_times_;
  std::shared_ptr<Part> newest_ = std::make_shared<Part>();
  std::map<int, Track> tracks_;
  std::optional<Nanoseconds> furthest_;
};

}  // namespace itu::file
