#include "elements/cadence/pulldown_remover.hpp"

#include <cmath>
#include <utility>

#include "elements/metas/metas.hpp"

namespace itu {

void PulldownRemover::configure(const Setup& setup, const VideoCaps& in, const VideoCaps& out) {
  using enum CadenceChoice;
  setup_ = setup;
  in_ = &in;
  out_ = &out;
  const CadenceChoice pattern = setup.pattern;
  cadences_.clear();
  if (setup.is_film_rate && pattern != advanced)
    cadences_.push_back(&cadence_of(pattern == three_two ? three_two : two_three));
  if (setup.is_film_rate && (pattern == advanced || pattern == automatic))
    cadences_.push_back(&cadence_of(advanced));
  cadences_.push_back(&cadence_of(two_two));
  comparer_.emplace(FrameLayout{in.layout(), in.frame_size()});
  deinterlacer_.emplace(in, out, ThreadSettings{});
}

void PulldownRemover::drain() {
  if (tracking_.tracker) emit_finished_groups(true);
  tracking_ = {};
}

void PulldownRemover::flush() {
  tracking_ = {};
  lock_.reset();
  last_lock_.reset();
  is_video_ = false;
  next_field_ = next_slot_ = 0;
}

void PulldownRemover::stop() {
  deinterlacer_.reset();
  slot_offset_.reset();
  pool_.clear();
}

std::optional<FieldMetrics> compare_newest_fields(FieldComparer& comparer,
                                                  const std::deque<InputField>& fields,
                                                  PulldownUnit unit, const GstVideoInfo& info) {
  const auto count = std::ssize(fields);
  const int reach = unit == PulldownUnit::fields ? 2 : 1;
  if (count <= reach) return std::nullopt;
  const InputField& earlier = fields[count - 1 - reach];
  const InputField& middle = fields[count - 2];
  const InputField& later = fields[count - 1];
  if (reach == 2 && (earlier.parity() != later.parity() || middle.parity() == later.parity())) {
    return std::nullopt;
  }
  const auto mapped = [&](const InputField& field) {
    return MappedFrame{field.buffer(), info, GST_MAP_READ};
  };
  return comparer.compare(mapped(earlier).source(), mapped(middle).source(), mapped(later).source(),
                          reach == 2 ? later.parity() : Parity::top);
}

void PulldownRemover::add(const InputFrame& frame, FrameNumber first_free_slot) {
  next_slot_ = std::max(next_slot_, first_free_slot);
  if (!tracking_.tracker) tracking_.tracker.emplace(cadences_, setup_.unit);
  if (std::exchange(next_field_, frame.field + frame.fields) != frame.field &&
      std::exchange(lock_, std::nullopt)) {
    report("break", {frame});
  }
  const bool follows_repeat = std::exchange(tracking_.last_frame_repeated_field, frame.fields == 3);
  const bool is_whole =
      setup_.unit == PulldownUnit::fields &&
      (frame.fields == 3 || (!frame.is_interlaced && (follows_repeat || !setup_.is_film_rate)));
  if (setup_.unit == PulldownUnit::fields && !is_whole && !setup_.states_field_order &&
      !GST_BUFFER_FLAG_IS_SET(frame.buffer.get(),
                              GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF)) {
    element_.inform(
        "The input states no field order, so {} field first is assumed. Tag the caps "
        "with capssetter if that is wrong.",
        frame.first == Parity::top ? "top" : "bottom");
  }
  for (int index = 0; index < frame.fields; index += field_step()) {
    tracking_.fields.push_back({frame, index});
    std::optional<bool> starts;
    if (is_whole || (index == 0 && follows_repeat)) starts = index == 0;
    tracking_.tracker->add(
        compare_newest_fields(comparer_.value(), tracking_.fields, setup_.unit, in_->info()),
        starts);
  }
  emit_finished_groups(false);
}

void PulldownRemover::emit_finished_groups(bool is_ending) {
  while (const std::optional<FieldGroup> group = tracking_.tracker.value().next(is_ending)) {
    update_lock(*group);
    for (int i = 0; i < group->fields; ++i) {
      if (pending(i).index == 0) callbacks_.pass_frame(pending(i).buffer());
    }
    emit_group(*group);
    for (tracking_.emitted += group->fields; tracking_.emitted > BufferDeinterlacer::kHistory;
         --tracking_.emitted) {
      tracking_.fields.pop_front();
    }
  }
}

void PulldownRemover::update_lock(const FieldGroup& group) {
  if (group.follows_break && std::exchange(lock_, std::nullopt)) report("break", pending());
  const bool was_video = std::exchange(is_video_, group.cadence == nullptr);
  if (is_video_) {
    if (was_video) return;
    report("video", pending());
    return element_.warn(
        "Some of the video has no film cadence, and is deinterlaced to the output's rate. "
        "ituconform keeps all of its motion.");
  }
  if (!group.is_detected) return;
  // The phase is the position, in each cycle of input frames, at which the A frame starts.
  const int cycle = group.cadence->period();
  const FieldNumber start = pending().number() / field_step() - group.place;
  const bool in_pairs = setup_.unit == PulldownUnit::fields && cycle > 2;
  const FieldNumber phase =
      in_pairs ? modulo(floor_div<FieldNumber>(start + modulo(start, 2) * cycle, 2), 5)
               : modulo(start, cycle);
  const Lock lock{group.cadence, static_cast<int>(phase)};
  if (std::exchange(lock_, lock) == lock) return;
  const Record fields{{"pattern", std::string{lock.cadence->nick}}, {"phase", lock.phase}};
  report("lock", pending(), fields);
  if (std::exchange(last_lock_, lock) != lock) report("phase", pending(), fields);
}

Owned<GstBuffer> PulldownRemover::picture_of(const FieldGroup& group) {
  for (int i = 1; i < group.fields; ++i) {
    if (pending(i - 1).frame.field == pending(i).frame.field) return share(pending(i).buffer());
  }
  if (setup_.unit == PulldownUnit::whole_frames) return share(pending().buffer());
  if (group.fields > 1 && pending().parity() != pending(1).parity()) {
    return weave_buffers(pending().buffer(), pending().parity(), pending(1).buffer(), *in_, *out_,
                         pool_);
  }
  Owned<GstBuffer> picture = pool_.take(out_->info().size);
  copy_buffer_metadata(pending().buffer(), picture.get());
  if (group.cadence == nullptr) {
    deinterlacer_.value().deinterlace(tracking_.fields, tracking_.emitted, picture.get());
  } else {
    deinterlacer_.value().interpolate_field(pending().buffer(), pending().parity(), picture.get());
  }
  return picture;
}

// Returns the group's time in slots, as if the film frames of each cycle were evenly spaced.
double PulldownRemover::place_in_cadence(const FieldGroup& group) const {
  if (group.cadence == nullptr) return static_cast<double>(pending().number()) / fields_per_slot();
  int frames_before = 0;
  for (int field = 1; field <= group.place; ++field)
    frames_before += group.cadence->starts_frame(field) ? 1 : 0;
  return static_cast<double>(pending().number() - group.place * field_step()) / fields_per_slot() +
         frames_before;
}

// Emits the group's picture once, twice or not at all, by how far the output is behind the input.
void PulldownRemover::emit_group(const FieldGroup& group) {
  const double place = static_cast<double>(pending().number()) / fields_per_slot();
  FrameNumber slot = next_slot_;
  if (!tracking_.has_output && slot == 0 && slot_offset_) {
    slot = std::max<FrameNumber>(std::llround(place_in_cadence(group) + *slot_offset_), 0);
  } else if (!tracking_.has_output && (slot > 0 || place > kMaxBehind)) {
    slot = std::max<FrameNumber>(slot, std::llround(place));
  }
  const double behind = place - static_cast<double>(slot);

  int copies = behind >= kMaxBehind ? 2 : 1;
  if (group.cadence == nullptr) {
    copies = behind * fields_per_slot() + field_step() / 2.0 >= -1e-6 ? 1 : 0;
  } else if (group.fields == 1 && setup_.unit == PulldownUnit::fields) {
    copies = behind >= kBehindForOrphan ? 1 : 0;
    report("orphan", pending(), {{"action", std::string{copies > 0 ? "interpolated" : "dropped"}}});
    element_.inform(
        "A film frame has only one field, as happens at a cut. Such a field is dropped, or "
        "interpolated to a frame if the output has fallen behind.");
  } else if (const bool is_too_fast = setup_.is_film_rate && group.cadence->period() == 2;
             behind <= (is_too_fast ? -0.5 : -kMaxAhead)) {
    copies = 0;
    report("drop", pending());
    element_.warn(
        "There are more film frames than the output's rate holds, and some are dropped. For 2:2 "
        "material, set pattern=2:2. Otherwise check the field order in the caps.");
  } else if (copies > 1) {
    report("repeat", pending());
  }
  if (copies == 0) return;
  tracking_.has_output = true;
  if (group.is_detected || !slot_offset_)
    slot_offset_ = static_cast<double>(slot) - place_in_cadence(group);
  next_slot_ = slot + copies;
  Owned<GstBuffer> picture = picture_of(group);
  for (; copies > 0; --copies, ++slot) {
    callbacks_.emit(copies > 1 ? share(picture.get()) : std::exchange(picture, {}), slot,
                    pending());
  }
}

void PulldownRemover::report(const char* event, const InputField& field, const Record& more) {
  const GstClockTime time =
      segment_.format == GST_FORMAT_TIME
          ? gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, field.buffer()->pts)
          : field.buffer()->pts;
  element_.post("itupullup", Record{{"event", std::string{event}},
                                    {"frame", as_count(field.number() / 2)},
                                    {"running-time", std::uint64_t{time}}} +
                                 more);
}

}  // namespace itu
