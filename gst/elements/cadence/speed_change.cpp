#include "elements/cadence/speed_change.hpp"

#include "elements/wrappers/seek.hpp"

namespace itu {
namespace {

Owned<GstEvent> scaled_key_request(GstEvent* event, const TimeScale& scale) {
  Owned<GstEvent> copy{gst_event_copy(event)};
  GstStructure* fields = gst_event_writable_structure(copy.get());
  for (const char* name : {"timestamp", "stream-time", "running-time"}) {
    GstClockTime time = 0;
    if (!gst_structure_get_clock_time(fields, name, &time)) continue;
    scale.apply(time);
    gst_structure_set(fields, name, GST_TYPE_CLOCK_TIME, time, nullptr);
  }
  return copy;
}

}  // namespace

bool SpeedChange::set_rates(const Rational& from, const Rational& to) {
  const TimeScale old = scale_.get();
  if (old.from == from && old.to == to) return false;
  TimeScale scale{from, to};
  if (end_) scale.offset = Rational{(old.exact(*end_) - scale.exact(*end_)).round()};
  scale_.set(scale);
  label_shift_.reset();
  return true;
}

void SpeedChange::announce(Element& element) const {
  const Rational ratio = scale_.get().to / scale_.get().from;
  element.post("ituretime", {{"ratio", rate_text(ratio)}, {"speed", static_cast<double>(ratio)}});
  if (ratio == 1) return;
  element.inform("The video now plays at {} of its speed. The sound needs the same.",
                 rate_text(ratio));
}

void SpeedChange::stop() {
  scale_.set({});
  label_shift_.reset();
  end_.reset();
}

GstSegment SpeedChange::output_segment(GstSegment segment) const {
  if (segment.format != GST_FORMAT_TIME || !is_active()) return segment;
  TimeScale scale = scale_.get();
  scale.offset = 0;
  for (guint64* time : {&segment.base, &segment.offset, &segment.start, &segment.stop,
                        &segment.time, &segment.position, &segment.duration}) {
    scale.apply(*time);
  }
  return segment;
}

std::optional<Timecode> SpeedChange::label(const std::optional<RatedTimecode>& timecode) {
  const std::optional<FrameNumber> count = timecode ? timecode->count() : std::nullopt;
  if (!count) return std::nullopt;
  const TimecodeCounter counter{scale_.get().to, timecode->label.drop_frame};
  if (!label_shift_) label_shift_ = matching_count(*timecode, 0, counter) - *count;
  return counter.label_of(*count + *label_shift_);
}

Owned<GstEvent> SpeedChange::rewrite_event(GstEvent* event) {
  if (event->type == GST_EVENT_SEGMENT) {
    end_.reset();
    scale_.change([](TimeScale& scale) { scale.offset = 0; });
    GstSegment segment;
    gst_event_copy_segment(event, &segment);
    segment = output_segment(segment);
    return is_active() ? Owned<GstEvent>{gst_event_new_segment(&segment)} : nullptr;
  }
  if (!is_active()) return nullptr;
  if (gst_video_event_is_force_key_unit(event)) return scaled_key_request(event, scale_.get());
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

Owned<GstEvent> SpeedChange::rewrite_upstream_event(Owned<GstEvent> event) const {
  if (!is_active()) return event;
  const TimeScale back = scale_.get().inverse();
  if (gst_video_event_is_force_key_unit(event.get())) return scaled_key_request(event.get(), back);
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
  return event;
}

void SpeedChange::rewrite_query(Element& element, GstPad* pad, GstQuery* query) const {
  if (!is_active()) return;
  const TimeScale scale = GST_PAD_IS_SRC(pad) ? scale_.get() : scale_.get().inverse();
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
      element.warn(
          "A live source cannot change its speed, so the output will drift from the clock. Use "
          "ituconform without allow-retime, which repeats or drops frames.");
    }
  }
}

}  // namespace itu
