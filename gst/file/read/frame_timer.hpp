// Gives each decoded frame its time and its length, and notices the frames that never came.
#pragma once

#include <deque>
#include <optional>
#include <set>

#include "file/read/damage.hpp"
#include "file/read/frame_rate.hpp"
#include "file/read/stream.hpp"

namespace itu::file {

struct TimedFrame {
  AvOwned<AVFrame> frame;
  Rational rate;  // zero if it is variable
  // How many fields it is shown for: three with soft pull-down.
  int fields = 2;
  std::optional<Nanoseconds> stamp;  // as the file has it
  Nanoseconds time = 0;
  Nanoseconds duration = 0;
};

class FrameTimer {
 public:
  FrameTimer(const Stream& stream, Findings& findings) : stream_{stream}, findings_{findings} {}

  // The packet is about to be decoded.
  void expect(const Packet& packet);
  // `coded_rate` is the bitstream's, or zero. `reordering` is how many frames the decoder holds
  // back.
  void add(AvOwned<AVFrame> frame, const Rational& coded_rate, int reordering);
  // No more will be added. The last frame is held until `end`, if there is one.
  void finish(std::optional<Nanoseconds> end);
  // A frame comes out once a few later ones have been added.
  std::optional<TimedFrame> take();

  // Those that follow the one that was taken last.
  [[nodiscard]] const std::deque<TimedFrame>& waiting() const { return waiting_; }
  // About where the decoder has come to.
  [[nodiscard]] Nanoseconds decoded_until() const;

 private:
  // Of the earliest packet, whose picture an open GOP may have left undecodable.
  [[nodiscard]] Nanoseconds earliest() const {
    return earliest_.value_or(stream_.start.value_or(0));
  }
  [[nodiscard]] std::size_t frames_needed() const;
  void choose_rate();
  [[nodiscard]] std::vector<Nanoseconds> times_of_frames() const;
  void follow_coded_rate(std::size_t index);
  void place(std::size_t index);
  [[nodiscard]] Nanoseconds usual_length(const TimedFrame& frame) const;
  [[nodiscard]] bool is_stray(std::size_t index, Nanoseconds due) const;
  void look_for_lost(const TimedFrame* before, const TimedFrame* after);

  const Stream& stream_;
  Findings& findings_;
  // The first has its time, once `has_started_` is set.
  std::deque<TimedFrame> waiting_;
  // For each of those, the rate that the bitstream states.
  std::deque<Rational> coded_rates_;
  bool has_started_ = false;
  bool is_finished_ = false;
  std::optional<Nanoseconds> end_;
  Rational rate_;
  Rational coded_rate_;
  std::optional<FieldGrid> grid_;
  Nanoseconds last_length_ = 0;
  Nanoseconds taken_until_ = 0;
  // The times of packets whose frames have not come yet.
  std::set<Nanoseconds> expected_;
  std::optional<Nanoseconds> earliest_;
  std::optional<Nanoseconds> first_key_;
  std::set<Nanoseconds> joins_;
  std::optional<int> reordering_;  // in frames
};

}  // namespace itu::file
