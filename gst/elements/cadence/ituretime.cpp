// ituretime plays the same pictures at a slightly different rate. It scales every time that passes
// through it: in buffers, segments, gaps, seeks and queries.
#include <utility>

#include "elements/base/rate_converter.hpp"
#include "elements/base/registration.hpp"
#include "elements/elements.hpp"
#include "elements/wrappers/seek.hpp"
#include "engine/cadence/retiming_rates.hpp"

namespace itu {
namespace {

struct RetimeValues {
  Rational ratio = 1;
};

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

class ItuRetime final : public RateConverter {
 public:
  static constexpr ElementInfo kInfo{
      "ituretime", "GstItuRetime", "Frame rate by speed", "Filter/Converter/Video",
      "Plays the same pictures at 23.98, 24 or 25 frames/s, or at the other rate of a /1.001 pair"};

  using RateConverter::RateConverter;

  static PropertyTable<RetimeValues> properties() {
    return PropertyTable<RetimeValues>{}.add_fraction(
        {"ratio", "Ratio", "The output's rate over the input's: the speed that the sound needs"},
        &RetimeValues::ratio, Access::read_only);
  }

  Settings<RetimeValues> settings;

 private:
  void adjust_input_caps(GstStructure* fields) override {
    int num = 0;
    int den = 1;
    std::vector<Rational> factors;
    if (gst_structure_get_fraction(fields, "framerate", &num, &den) && num > 0) {
      for (const Rational& rate : retiming_rates({num, den})) factors.push_back(rate * den / num);
    }
    allow_rates(fields, factors);
  }

  bool handle_query(GstPad* pad, GstQuery* query) override;
  bool handle_upstream_event(Owned<GstEvent> event) override;
  Owned<GstEvent> rewrite_event(GstEvent* event) override;
  void configure_conversion() override;
  void convert_frame(InputFrame frame) override;
  [[nodiscard]] Rational origin() const override {
    return scale_.get().exact(RateConverter::origin());
  }

  void stop() override {
    scale_.set({});
    label_shift_.reset();
    end_.reset();
    RateConverter::stop();
  }

  Synchronized<TimeScale> scale_;
  std::optional<Rational> end_;  // The input time at which the segment's latest frame ends.
  std::optional<FrameNumber> label_shift_;  // It survives seeks, so a frame keeps its timecode.
};

void ItuRetime::configure_conversion() {
  const Rational from = input().frame_rate();
  std::vector<Timing> options;
  for (const Rational& rate : retiming_rates(from)) options.push_back(input_timing().at(rate));
  // The scale must be set before the caps go out, because a pending segment follows them at once.
  const Rational to = options[first_accepted(options).value_or(0)].rate;
  const TimeScale old = scale_.get();
  TimeScale scale{from, to};
  if (end_) scale.offset = Rational{(old.exact(*end_) - scale.exact(*end_)).round()};
  scale_.set(scale);
  negotiate_output(
      options,
      "This element only goes between 23.98, 24 and 25 frames/s, their doubles, and the two rates "
      "of a /1.001 pair. Use ituconform for any other change.");
  if (old.from == from && old.to == to) return;
  label_shift_.reset();
  const Rational ratio = to / from;
  settings.set({ratio});
  g_object_notify(G_OBJECT(gst()), "ratio");
  post("ituretime", {{"ratio", rate_text(ratio)}, {"speed", static_cast<double>(ratio)}});
  if (ratio == 1) return;
  inform("The video now plays at {} of its speed. The sound needs the same.", rate_text(ratio));
}

void ItuRetime::convert_frame(InputFrame frame) {
  const FrameNumber slot = frame.field / 2;
  end_ = RateConverter::origin() + Rational{Int128{slot + 1} * kSecond} / input().frame_rate();
  std::optional<Timecode> label;
  const std::optional<RatedTimecode> timecode = source_position({frame}).timecode;
  if (const std::optional<FrameNumber> count = timecode ? timecode->count() : std::nullopt) {
    const TimecodeCounter counter{output_timing().rate, timecode->label.drop_frame};
    if (!label_shift_) label_shift_ = matching_count(*timecode, 0, counter) - *count;
    label = counter.label_of(*count + *label_shift_);
  }
  queue_captions(frame.buffer.get());
  // With no second reference, the buffer is writable without a copy.
  Owned<GstBuffer> picture = share(frame.buffer.get());
  frame.buffer.reset();
  emit(std::move(picture), slot, label);
}

Owned<GstEvent> ItuRetime::rewrite_event(GstEvent* event) {
  if (event->type == GST_EVENT_SEGMENT && segment().format == GST_FORMAT_TIME) {
    end_.reset();
    scale_.change([](TimeScale& scale) { scale.offset = 0; });
    GstSegment scaled;
    gst_event_copy_segment(event, &scaled);
    for (guint64* time : {&scaled.base, &scaled.offset, &scaled.start, &scaled.stop, &scaled.time,
                          &scaled.position, &scaled.duration}) {
      scale_.get().apply(*time);
    }
    return Owned<GstEvent>{gst_event_new_segment(&scaled)};
  }
  if (event->type != GST_EVENT_GAP) return nullptr;
  GstClockTime start = 0;
  GstClockTime length = 0;
  gst_event_parse_gap(event, &start, &length);
  GstClockTime end = GST_CLOCK_TIME_IS_VALID(length) ? start + length : length;
  scale_.get().apply(start);
  scale_.get().apply(end);
  return Owned<GstEvent>{
      gst_event_new_gap(start, GST_CLOCK_TIME_IS_VALID(end) ? end - start : end)};
}

bool ItuRetime::handle_upstream_event(Owned<GstEvent> event) {
  const TimeScale back = scale_.get().inverse();
  if (event->type == GST_EVENT_SEEK) {
    if (SeekEvent seek{event.get()}; seek.format == GST_FORMAT_TIME) {
      back.apply(seek.start);
      back.apply(seek.stop);
      event = seek.event();
    }
  } else if (event->type == GST_EVENT_QOS) {
    GstQOSType type{};
    gdouble proportion = 1;
    GstClockTimeDiff late = 0;
    GstClockTime time = 0;
    gst_event_parse_qos(event.get(), &type, &proportion, &late, &time);
    back.apply(time);
    event.reset(
        gst_event_new_qos(type, proportion, std::max(late, -static_cast<gint64>(time / 2)), time));
  }
  return RateConverter::handle_upstream_event(std::move(event));
}

bool ItuRetime::handle_query(GstPad* pad, GstQuery* query) {
  if (query->type == GST_QUERY_SEGMENT || !RateConverter::handle_query(pad, query)) return false;
  const TimeScale scale = pad == source() ? scale_.get() : scale_.get().inverse();
  GstFormat format{};
  gint64 time = 0;
  gint64 end = 0;
  gboolean flag = FALSE;
  const auto scaled = [&](gint64 value) {
    if (format == GST_FORMAT_TIME) scale.apply(value);
    return value;
  };
  if (query->type == GST_QUERY_POSITION) {
    gst_query_parse_position(query, &format, &time);
    gst_query_set_position(query, format, scaled(time));
  } else if (query->type == GST_QUERY_DURATION) {
    gst_query_parse_duration(query, &format, &time);
    gst_query_set_duration(query, format, scaled(time));
  } else if (query->type == GST_QUERY_SEEKING) {
    gst_query_parse_seeking(query, &format, &flag, &time, &end);
    gst_query_set_seeking(query, format, flag, scaled(time), scaled(end));
  } else if (query->type == GST_QUERY_LATENCY) {
    gst_query_parse_latency(query, &flag, nullptr, nullptr);
    if (flag && scale.from != scale.to) {
      warn(
          "A live source cannot change its speed, so the output will drift from the clock. Use "
          "ituconform, which repeats or drops frames.");
    }
  }
  return true;
}

}  // namespace

bool register_ituretime(GstPlugin* plugin) { return Registration<ItuRetime>::add_to(plugin); }

}  // namespace itu
