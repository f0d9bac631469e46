// Gives each decoded frame its time and duration, and reports the frames that are missing.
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
  Rational rate;        // the rate for the caps; zero if it is variable
  Rational coded_rate;  // the rate that the bitstream states, or zero
  // The number of fields for which it is shown. Soft pull-down makes some frames three.
  int fields = 2;
  std::optional<Nanoseconds> timestamp;  // as the file states it, before any correction
  Nanoseconds time = 0;
  Nanoseconds duration = 0;
};

class FrameTimer {
 public:
  FrameTimer(const Stream& stream, Reporter& reporter) : stream_{stream}, reporter_{reporter} {}

  // Call this before each packet is decoded, so that a frame that never comes out is noticed.
  void expect(const Packet& packet);
  // `coded_rate` is the bitstream's frame rate, or zero if it states none. `reordering` is the
  // number of frames that the decoder holds back.
  void add(AvOwned<AVFrame> frame, const Rational& coded_rate, int reordering);
  // Call this after the last frame. That frame is held until `end`, if there is one.
  void finish(std::optional<Nanoseconds> end);
  // Returns the next frame, once enough later ones have been added to know its duration.
  std::optional<TimedFrame> take();

  // Returns the frames that have been added and not yet taken.
  [[nodiscard]] const std::deque<TimedFrame>& waiting() const { return waiting_; }
  // Returns the approximate time that the decoder has reached.
  [[nodiscard]] Nanoseconds decoded_until() const;

 private:
  // Returns the time of the earliest packet, even if an open GOP made its picture undecodable.
  [[nodiscard]] Nanoseconds earliest() const {
    return earliest_.value_or(stream_.start.value_or(0));
  }
  [[nodiscard]] std::size_t frames_needed() const;
  void choose_rate();
  [[nodiscard]] std::vector<Nanoseconds> times_of_frames() const;
  void update_coded_rate(std::size_t index);
  void assign_time(std::size_t index);
  [[nodiscard]] Nanoseconds nominal_duration(const TimedFrame& frame) const;
  [[nodiscard]] bool is_outlier(std::size_t index, Nanoseconds due) const;
  void report_missing_frames(const TimedFrame* before, const TimedFrame* after);

  const Stream& stream_;
  Reporter& reporter_;
  // Once `has_started_` is set, the first of these frames has its final time.
  std::deque<TimedFrame> waiting_;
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
  // The times of discontinuities and changes of rate. A hole near one is not reported.
  std::set<Nanoseconds> joins_;
  std::optional<int> reordering_;  // in frames
};

}  // namespace itu::file
