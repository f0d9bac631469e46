#include "elements/conform/picture_sources.hpp"

#include "elements/cadence/pulldown_remover.hpp"
#include "elements/conform/film_finder.hpp"
#include "elements/conform/tick_pictures.hpp"

namespace itu {
namespace {

class WholeFrames final : public PictureSource {
 public:
  using PictureSource::PictureSource;

  void add(const InputFrame& frame, const InputClock::Placement& place) override {
    pass_captions(frame.buffer);
    const InputField first{frame};
    give({first}, place.time, place.duration);
  }
};

// Fields keep their rows and their order in time. If the input starts with the wrong parity, each
// pair takes its first field from the frame before.
class FieldPairs final : public PictureSource {
 public:
  FieldPairs(Sink sink, FieldOrder order)
      : PictureSource{std::move(sink)}, leading_{first_parity(order)} {}

  void add(const InputFrame& frame, const InputClock::Placement& place) override {
    pass_captions(frame.buffer);
    for (int index = 0; index < frame.fields; ++index) {
      const InputField field{frame, index};
      if (frame.is_interlaced ? field.parity() == leading_ : !waiting_) {
        waiting_ = frame.buffer;
        continue;
      }
      Picture pair{field, std::exchange(waiting_, {})};
      // The very first field may have none before it, and then stands for both.
      if (!pair.first_field) pair.window = {field};
      give(std::move(pair), place.time + (index - 1) * place.field_period, 2 * place.field_period);
    }
  }

  void drain() override { waiting_.reset(); }
  void flush() override {
    drain();
    PictureSource::flush();
  }

 private:
  Parity leading_;
  std::shared_ptr<GstBuffer> waiting_;
};

class DeinterlacedFields final : public PictureSource {
 public:
  using PictureSource::PictureSource;

  void add(const InputFrame& frame, const InputClock::Placement& place) override {
    for (int index = 0; index < frame.fields; ++index) {
      fields_.push_back({frame, index});
      waiting_.push_back({place.time + index * place.field_period, place.field_period});
    }
    give_all_but(FieldWindow::kReach);
  }

  void drain() override {
    give_all_but(0);
    fields_.clear();
  }
  void flush() override {
    fields_.clear();
    waiting_.clear();
    PictureSource::flush();
  }
  [[nodiscard]] int delay() const override { return 1; }

 private:
  struct Span {
    double time;
    double duration;
  };

  void give_all_but(std::size_t kept) {
    for (; waiting_.size() > kept; waiting_.pop_front()) {
      while (fields_.size() - waiting_.size() > BufferDeinterlacer::kHistory) fields_.pop_front();
      const auto index = std::ssize(fields_) - std::ssize(waiting_);
      Picture picture{fields_[index]};
      if (picture.field.index == 0) pass_captions(picture.field.frame.buffer);
      if (picture.field.frame.is_interlaced) picture = {picture.field, nullptr, fields_, index};
      give(std::move(picture), waiting_.front().time, waiting_.front().duration);
    }
  }

  std::deque<InputField> fields_;
  // These belong to the last of `fields_`, which have not been given yet.
  std::deque<Span> waiting_;
};

class FilmFrames final : public PictureSource {
 public:
  FilmFrames(Sink sink, const Route& route, Element& element, const GstSegment& segment,
             const VideoCaps& in)
      : PictureSource{std::move(sink)},
        period_{static_cast<double>(kSecond / route.picture_rate)},
        remover_{element,
                 segment,
                 {[this](GstBuffer* frame) { pass_captions(share(frame)); },
                  [this](Owned<GstBuffer> pixels, FrameNumber slot, const InputField& field) {
                    give({field, nullptr, {}, 0, std::move(pixels)},
                         static_cast<double>(slot) * period_, period_);
                  }}} {
    remover_.configure({.states_field_order = route.source.order.has_value()}, in, in);
  }

  void add(const InputFrame& frame, const InputClock::Placement& place) override {
    // Fields are numbered by their time, and a slip of the source's clock moves them by a whole
    // frame.
    const double at = std::max(place.time / place.field_period, 0.0);
    InputFrame numbered = frame;
    numbered.field =
        next_field_ ? *next_field_ + 2 * std::llround((at - static_cast<double>(*next_field_)) / 2)
                    : std::llround(at);
    if (numbered.field < next_field_) return pass_captions(frame.buffer);
    next_field_ = numbered.field + frame.fields;
    remover_.add(numbered);
  }

  void drain() override { remover_.drain(); }
  void flush() override {
    remover_.flush();
    next_field_.reset();
    PictureSource::flush();
  }
  [[nodiscard]] int delay() const override { return remover_.delay(); }

 private:
  double period_;
  PulldownRemover remover_;
  std::optional<FieldNumber> next_field_;
};

std::unique_ptr<PictureSource> make_input_pictures(const Route& route, Element& element,
                                                   const GstSegment& segment, const VideoCaps& in,
                                                   PictureSource::Sink sink) {
  switch (route.pictures) {
    case PictureKind::field_pair:
      return std::make_unique<FieldPairs>(std::move(sink), route.target.order.value());
    case PictureKind::deinterlaced_field:
      return std::make_unique<DeinterlacedFields>(std::move(sink));
    case PictureKind::film_frame:
      return std::make_unique<FilmFrames>(std::move(sink), route, element, segment, in);
    case PictureKind::film_or_video:
      return std::make_unique<FilmFinder>(std::move(sink), route, in);
    case PictureKind::frame:
      break;
  }
  return std::make_unique<WholeFrames>(std::move(sink));
}

}  // namespace

std::unique_ptr<PictureSource> make_picture_source(const Route& route, Element& element,
                                                   const GstSegment& segment, const VideoCaps& in,
                                                   PictureSource::Sink sink) {
  const auto make_input = [&](PictureSource::Sink own) {
    return make_input_pictures(route, element, segment, in, std::move(own));
  };
  if (route.motion == MotionMode::repeat) return make_input(std::move(sink));
  return std::make_unique<TickPictures>(std::move(sink), route.grid.period(), make_input);
}

}  // namespace itu
