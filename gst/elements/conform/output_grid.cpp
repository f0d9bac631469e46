#include "elements/conform/output_grid.hpp"

#include <utility>

namespace itu {
namespace {

// Returns what to add to a running time to get a timestamp, if that is a constant.
std::optional<Rational> running_time_offset(const GstSegment& segment) {
  if (segment.format != GST_FORMAT_TIME || segment.rate != 1 ||
      std::max({segment.start, segment.offset, segment.base}) > kMaxTime)
    return std::nullopt;
  return Rational{Int128{segment.start} + Int128{segment.offset} - Int128{segment.base}};
}

// In this many frames, every pull-down cadence comes back to the same film frame.
constexpr int kCadenceFrames = 10;

}  // namespace

void OutputGrid::set_rate(const Rational& rate) {
  if (rate == rate_) return;
  // The shift is a whole number of nanoseconds, so that many changes cannot overflow the fraction.
  const Rational shift = origin_ ? Rational{next_free_time().floor()} - *origin_
                                 : Rational{(first_free_slot_ * period()).floor()};
  for (std::optional<Rational>* origin : {&origin_, &stream_origin_, &running_origin_}) {
    if (*origin) **origin += shift;
  }
  first_free_slot_ = 0;
  rate_ = rate;
}

void OutputGrid::start(const GstSegment& segment, const Rational& first,
                       const Rational& input_rate) {
  const Rational stream_offset = stream_time_offset(segment);
  const std::optional<Rational> running_offset = running_time_offset(segment);
  const bool was_flushed = std::exchange(was_flushed_, false);
  if (!was_flushed && running_origin_ && running_offset)
    origin_ = *running_origin_ + *running_offset;
  // A segment that starts again, by more than a frame, cannot continue the last one.
  if (!origin_ || first < next_free_time() - period()) {
    first_free_slot_ = 0;
    // If the stream starts with a seek, its first picture shows whether its frames count from zero.
    const Rational frames = (first - stream_offset) * input_rate / kSecond;
    const bool counts_from_zero =
        segment.time > 0 && input_rate > 0 &&
        (frames - frames.round()).abs() * kSecond / input_rate < kTimestampRounding;
    origin_ = segment.rate < 0                ? first
              : was_flushed && stream_origin_ ? *stream_origin_ + stream_offset
              : counts_from_zero              ? stream_offset
                                              : first;
    const Rational cycle = kCadenceFrames * period();
    if (first + kTimestampRounding < *origin_)
      *origin_ += -((*origin_ - first) / cycle).ceil() * cycle;
  }
  use_slots_before(static_cast<FrameNumber>(((-*origin_ - kTimestampRounding) / period()).ceil()));
  stream_origin_ = *origin_ - stream_offset;
  running_origin_ = running_offset ? std::optional{*origin_ - *running_offset} : std::nullopt;
}

}  // namespace itu
