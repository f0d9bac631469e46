// Turns the pictures of another source into one for each tick of the output. A tick that meets a
// picture gets that picture, and any other gets one that lies between two.
#pragma once

#include "elements/conform/picture_sources.hpp"

namespace itu {

class TickPictures final : public PictureSource {
 public:
  using MakeInput = std::function<std::unique_ptr<PictureSource>(Sink)>;

  // `period` is the time between two ticks, in nanoseconds.
  TickPictures(Sink sink, double period, const MakeInput& make_input);

  void add(const InputFrame& frame, const InputClock::Placement& place) override {
    input_->add(frame, place);
  }
  void drain() override;
  void flush() override;
  std::vector<std::shared_ptr<GstBuffer>> take_captioned_frames() override;
  [[nodiscard]] int delay() const override { return input_->delay(); }

 private:
  void take(TimedPicture later);
  void hold_last();

  double period_;
  std::unique_ptr<PictureSource> input_;
  std::optional<TimedPicture> last_;
  std::int64_t next_tick_ = 0;
};

}  // namespace itu
