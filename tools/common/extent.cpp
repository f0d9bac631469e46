#include "common/extent.hpp"

#include <algorithm>

#include "elements/base/owned.hpp"
#include "standard/refusal.hpp"

namespace tool {

void Extent::claim(GstClockTime length, Claim kind) {
  const std::scoped_lock lock{mutex_};
  claimed_ = length;
  kind_ = kind;
}

void Extent::follow(GstPad* pad, const GstBuffer* buffer) {
  const itu::Owned<GstEvent> event{gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0)};
  if (!event || !GST_BUFFER_PTS_IS_VALID(buffer)) return;
  const GstSegment* segment = nullptr;
  gst_event_parse_segment(event.get(), &segment);
  // Some containers count their length in stream time, and some in timestamps.
  const GstClockTime late = segment->time - std::min(segment->start, segment->time);
  const GstClockTime end =
      buffer->pts + late + (GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : 0);
  const std::scoped_lock lock{mutex_};
  reached_ = std::max(reached_, end);
}

int Extent::percent() const {
  const std::scoped_lock lock{mutex_};
  if (claimed_ == 0) return 0;
  return static_cast<int>(std::min<guint64>(gst_util_uint64_scale(reached_, 100, claimed_), 99));
}

std::optional<std::string> Extent::shortfall() const {
  const std::scoped_lock lock{mutex_};
  GstClockTime allowance = std::max<GstClockTime>(claimed_ / 20, GST_SECOND / 5);
  if (kind_ == Claim::stated) allowance = std::min<GstClockTime>(allowance, GST_SECOND);
  if (reached_ + allowance >= claimed_) return std::nullopt;
  return itu::text("It ends after ", reached_ / GST_MSECOND, " ms, but claims ",
                   claimed_ / GST_MSECOND, " ms. It may have been cut short.");
}

}  // namespace tool
