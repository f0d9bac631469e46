// Gives the pictures of a stream at the instants at which they were taken, for interpolation. Where
// the stream carries film, as 2:3 pull-down or as 2:2, each film frame comes once, and they are
// evenly spaced. Everything else is video, of which each frame or field is a picture.
#pragma once

#include "elements/conform/picture_sources.hpp"
#include "engine/cadence/tracker.hpp"

namespace itu {

class FilmFinder final : public PictureSource {
 public:
  // `in` must outlive this object.
  FilmFinder(Sink sink, const Route& route, const VideoCaps& in);

  void add(const InputFrame& frame, const InputClock::Placement& place) override;
  void drain() override;
  void flush() override;
  [[nodiscard]] int delay() const override {
    return unit_ == PulldownUnit::fields ? kLookAhead / 2 + 1 : kLookAhead + 2;
  }

 private:
  // This is one whole cycle of 2:3. Any longer would add to the delay on air.
  static constexpr int kLookAhead = 10;

  struct Span {
    double time;
    double duration;
  };

  void give_groups(bool is_ending);
  void give_film_frame(const FieldGroup& group);
  void give_video(std::size_t index);

  const VideoCaps& in_;
  PulldownUnit unit_;
  std::vector<const Cadence*> cadences_;
  FieldComparer comparer_;
  std::optional<CadenceTracker> tracker_;
  bool is_film_ = false;
  bool last_frame_repeated_field_ = false;
  std::deque<InputField> fields_;
  std::deque<Span>
      waiting_;  // These belong to the last of `fields_`, which have not been given yet.
  AlignedBufferPool pool_;
};

}  // namespace itu
