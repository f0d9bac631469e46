// Plays the same pictures at a slightly different rate, for ituretime and ituconform. It scales
// every time that passes through the element: in segments, gaps, seeks, requests for key frames and
// queries.
#pragma once

#include "elements/base/properties.hpp"
#include "elements/base/rate_converter.hpp"

namespace itu {

// Maps the times of a stream at the frame rate `from` to those at the rate `to`.
struct TimeScale {
  Rational from = 1;
  Rational to = 1;
  Rational offset = 0;  // In nanoseconds. It keeps time continuous when the rates change.

  [[nodiscard]] Rational exact(const Rational& time) const { return time * from / to + offset; }
  [[nodiscard]] TimeScale inverse() const { return {to, from, -offset * to / from}; }
  // Times that are not valid stay as they are.
  template <class Time>
  void apply(Time& time) const {
    if (static_cast<guint64>(time) > kMaxTime) return;
    time = static_cast<Time>(std::max<Int128>(exact(exact_time(time, from)).floor(), 0));
  }
};

class SpeedChange {
 public:
  // Call this before the output's caps go out, because a pending segment follows them at once.
  // Returns true if the rates differ from the last ones.
  bool set_rates(const Rational& from, const Rational& to);
  // Posts the `ituretime` message, which says what the sound needs.
  void announce(Element& element) const;
  void stop();

  [[nodiscard]] bool is_active() const {
    return scale_.get().from != scale_.get().to || scale_.get().offset != 0;
  }
  [[nodiscard]] Rational output_time(const Rational& input_time) const {
    return scale_.get().exact(input_time);
  }
  [[nodiscard]] GstSegment output_segment(GstSegment segment) const;

  // `input_time` is where the latest frame ends. Time stays continuous there if the rates change.
  void note_frame_end(const Rational& input_time) { end_ = input_time; }
  // Each frame keeps its count, so the labels run at the new rate.
  std::optional<Timecode> label(const std::optional<RatedTimecode>& timecode);

  // Returns a replacement for an event that goes downstream, or null.
  Owned<GstEvent> rewrite_event(GstEvent* event);
  // Any thread may call these two. The query has been answered from the element's other side.
  [[nodiscard]] Owned<GstEvent> rewrite_upstream_event(Owned<GstEvent> event) const;
  void rewrite_query(Element& element, GstPad* pad, GstQuery* query) const;

 private:
  Synchronized<TimeScale> scale_;
  std::optional<Rational> end_;
  std::optional<FrameNumber> label_shift_;  // It survives seeks, so a frame keeps its timecode.
};

}  // namespace itu
