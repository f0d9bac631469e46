// Joins the parts of a file whose times jump, and moves all its streams alike so that they stay in
// step.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "file/read/packet_source.hpp"

namespace itu::file {

// A hole in all the streams at once that is longer than this is a jump, not a frame that is held.
inline constexpr Nanoseconds kLongestHold = 600 * kSecond;

class JumpCloser {
 public:
  explicit JumpCloser(const Contents& contents)
      : may_be_spliced_{contents.may_be_spliced}, has_rough_times_{contents.has_rough_times} {}

  // Moves the packet's times. Returns the size of the jump if it is the first to show a new one.
  std::optional<Nanoseconds> place(Packet& packet, StreamKind kind);

  // The latest time that any stream has come to.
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

  [[nodiscard]] bool follows(const Track& track, Nanoseconds time, Nanoseconds step_back) const;
  [[nodiscard]] Nanoseconds longest_step_back(const Packet& packet, StreamKind kind) const;

  bool may_be_spliced_;
  bool has_rough_times_;
  std::shared_ptr<Part> newest_ = std::make_shared<Part>();
  std::map<int, Track> tracks_;
  std::optional<Nanoseconds> furthest_;
};

}  // namespace itu::file
