#include "elements/conform/film_finder.hpp"

#include "elements/cadence/pulldown_remover.hpp"

namespace itu {

FilmFinder::FilmFinder(Sink sink, const Route& route, const VideoCaps& in)
    : PictureSource{std::move(sink)},
      in_{in},
      unit_{route.source.is_progressive() || route.source.is_segmented ? PulldownUnit::whole_frames
                                                                       : PulldownUnit::fields},
      comparer_{{in.layout(), in.frame_size()}, false} {
  using enum CadenceChoice;
  if (route.picture_rate.round() == 60) cadences_.push_back(&cadence_of(two_three));
  if (route.picture_rate.round() == 60 && unit_ == PulldownUnit::fields)
    cadences_.push_back(&cadence_of(advanced));
  cadences_.push_back(&cadence_of(two_two));
}

void FilmFinder::add(const InputFrame& frame, const InputClock::Placement& place) {
  if (!tracker_) tracker_.emplace(cadences_, unit_, kLookAhead);
  const bool has_fields = unit_ == PulldownUnit::fields;
  const bool follows_repeat = std::exchange(last_frame_repeated_field_, frame.fields == 3);
  const bool is_flagged_whole = has_fields && (frame.fields == 3 || !frame.is_interlaced);
  for (int index = 0; index < (has_fields ? frame.fields : 1); ++index) {
    fields_.push_back({frame, index});
    waiting_.push_back({place.time + index * place.field_period,
                        place.field_period * (has_fields ? 1 : frame.fields)});
    tracker_->add(compare_newest_fields(comparer_, fields_, unit_, in_.info()),
                  is_flagged_whole || (has_fields && index == 0 && follows_repeat)
                      ? std::optional{index == 0}
                      : std::nullopt);
  }
  give_groups(false);
}

void FilmFinder::give_groups(bool is_ending) {
  while (const std::optional<FieldGroup> group = tracker_.value().next(is_ending)) {
    // While the pictures show nothing, the tracker assumes film. That is believed only after film,
    // because slow video would lose pictures by it.
    const std::size_t first = fields_.size() - waiting_.size();
    is_film_ =
        group->cadence != nullptr && (group->is_detected || (is_film_ && !group->follows_break));
    for (std::size_t i = first; i < first + group->fields; ++i) {
      if (fields_[i].index == 0) pass_captions(fields_[i].frame.buffer);
      if (i == first && is_film_ && group->fields > 1) give_film_frame(*group);
      if (!is_film_ || group->fields == 1) give_video(i);
      waiting_.pop_front();
    }
    while (fields_.size() - waiting_.size() > BufferDeinterlacer::kHistory) fields_.pop_front();
  }
}

void FilmFinder::give_film_frame(const FieldGroup& group) {
  const std::size_t first = fields_.size() - waiting_.size();
  const InputField& field = fields_[first];
  const InputField& next = fields_[first + 1];
  Picture picture{field};
  if (unit_ == PulldownUnit::fields && field.buffer() != next.buffer()) {
    picture.pixels = group.fields > 2 ? next.frame.buffer
                                      : weave_buffers(field.buffer(), field.parity(), next.buffer(),
                                                      in_, in_, pool_);
  }
  const Cadence& cadence = *group.cadence;
  int frames = 0;
  int frames_before = 0;
  for (int place = 1; place <= cadence.period(); ++place) {
    frames += cadence.starts_frame(place % cadence.period()) ? 1 : 0;
    if (place == group.place) frames_before = frames;
  }
  const auto [time, step] = waiting_.front();
  const double length = step * cadence.period() / frames;
  const double start = time - group.place * step + frames_before * length;
  give(std::move(picture), start, time + group.fields * step - start);
}

void FilmFinder::give_video(std::size_t index) {
  Picture picture{fields_[index]};
  if (unit_ == PulldownUnit::fields && picture.field.frame.is_interlaced) {
    const auto from = static_cast<std::ptrdiff_t>(
        index - std::min<std::size_t>(index, BufferDeinterlacer::kHistory));
    const auto end = static_cast<std::ptrdiff_t>(
        std::min(index + BufferDeinterlacer::kHistory + 1, fields_.size()));
    picture.window.assign(fields_.begin() + from, fields_.begin() + end);
    picture.index = static_cast<std::ptrdiff_t>(index) - from;
  }
  give(std::move(picture), waiting_.front().time, waiting_.front().duration);
}

void FilmFinder::drain() {
  if (tracker_) give_groups(true);
  tracker_.reset();
  fields_.clear();
}

void FilmFinder::flush() {
  tracker_.reset();
  fields_.clear();
  waiting_.clear();
  is_film_ = last_frame_repeated_field_ = false;
  PictureSource::flush();
}

}  // namespace itu
