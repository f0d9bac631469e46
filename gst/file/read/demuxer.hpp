// A file's packets on one unbroken clock that starts at zero.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <set>
#include <string>

#include "file/read/input_location.hpp"
#include "file/read/jump_closer.hpp"
#include "file/read/packet_source.hpp"

namespace itu::file {

// For one thread at a time.
class Demuxer {
 public:
  // Throws Error. A wait for a pipe ends once `is_cancelled` is set.
  Demuxer(InputLocation input, const std::atomic<bool>& is_cancelled, Findings& findings);

  // Throws Error at once for a file that is missing or of no allowed format. It leaves a pipe
  // alone.
  static void require_readable(const InputLocation& input);

  // It does not change, so any thread may read it.
  [[nodiscard]] const Contents& contents() const { return contents_; }
  // Only packets of video, sound and captions; captions come before their pictures. Empty at the
  // end.
  std::optional<Packet> read();
  // What is read next is enough to decode every stream from `time` on.
  void seek(Nanoseconds time);
  // For the end of the file: until when a stream's last frame is held, if the file says so.
  [[nodiscard]] std::optional<Nanoseconds> believable_end(const Stream& stream) const;

 private:
  [[nodiscard]] std::unique_ptr<PacketSource> open() const;
  void survey_start();
  bool read_ahead();
  void keep(Packet packet);
  void name_late_stream(const Packet& packet);
  void report_damage();
  bool try_seek(Nanoseconds from, Nanoseconds time);
  [[nodiscard]] const Stream& stream_of(const Packet& packet) const {
    return contents_.streams.at(packet.stream());
  }

  InputLocation input_;
  const std::atomic<bool>& is_cancelled_;
  Findings& findings_;
  std::unique_ptr<PacketSource> source_;
  Contents contents_;
  JumpCloser jump_closer_;
  // The time on the file's clock that is zero on ours.
  Nanoseconds origin_ = 0;
  // These two are still on the file's clock.
  std::deque<Packet> ahead_;
  std::vector<Damage> damage_;
  std::vector<std::pair<Nanoseconds, Nanoseconds>> jumps_;  // where, and by how much
  bool has_jumped_ = false;
  bool is_damaged_ = false;
  bool has_caption_track_ = false;
  std::set<int> late_streams_;
};

}  // namespace itu::file
