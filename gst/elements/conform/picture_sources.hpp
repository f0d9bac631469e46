// Turns the input frames of ituconform into the pictures that its scheduler repeats and drops. A
// picture only names its input. Its pixels are made when it reaches the output, if it ever does.
#pragma once

#include <deque>
#include <functional>

#include "elements/base/rate_converter.hpp"
#include "elements/conform/route.hpp"
#include "engine/cadence/input_clock.hpp"
#include "engine/motion/grid.hpp"

namespace itu {

struct Picture;

// An instant between two pictures.
struct Between {
  std::shared_ptr<Picture> earlier;
  std::shared_ptr<Picture> later;
  motion::Phase phase;
};

struct Picture {
  // This gives the pixels, unless a member below does, and the metas and the timecode.
  InputField field;
  // In a field pair, this holds the field that comes first. `field` is then the second.
  std::shared_ptr<GstBuffer> first_field{};
  // If this is not empty, the picture is deinterlaced from the field at `index` and its neighbours.
  std::deque<InputField> window{};
  std::ptrdiff_t index = 0;
  // These are the pixels of a picture that was woven, deinterlaced or interpolated, once they have
  // been made.
  std::shared_ptr<GstBuffer> pixels{};
  // If this is set, the picture is interpolated, and `field` is that of the nearer of the two.
  std::optional<Between> between{};
};

// Times are nanoseconds after the origin of the output's grid.
struct TimedPicture {
  std::shared_ptr<Picture> picture;
  double time = 0;
  double duration = 0;
  // The captions of these input frames are due with this picture.
  std::vector<std::shared_ptr<GstBuffer>> captioned_frames{};
};

class PictureSource {
 public:
  using Sink = std::function<void(TimedPicture)>;

  explicit PictureSource(Sink sink) : sink_{std::move(sink)} {}
  PictureSource(const PictureSource&) = delete;
  PictureSource& operator=(const PictureSource&) = delete;
  virtual ~PictureSource() = default;

  virtual void add(const InputFrame& frame, const InputClock::Placement& place) = 0;
  // Gives every picture that is still held. The next frame does not follow the last.
  virtual void drain() {}
  // Drops the held frames instead.
  virtual void flush() { captioned_frames_.clear(); }

  // Returns the frames whose captions no picture has taken yet.
  virtual std::vector<std::shared_ptr<GstBuffer>> take_captioned_frames() {
    return std::exchange(captioned_frames_, {});
  }

  // Returns for how many input frames a picture waits.
  [[nodiscard]] virtual int delay() const { return 0; }

 protected:
  void pass_captions(std::shared_ptr<GstBuffer> frame) {
    captioned_frames_.push_back(std::move(frame));
  }
  void give(Picture picture, double time, double duration) {
    give(std::make_shared<Picture>(std::move(picture)), time, duration);
  }
  void give(std::shared_ptr<Picture> picture, double time, double duration) {
    sink_({std::move(picture), time, duration, std::exchange(captioned_frames_, {})});
  }

 private:
  Sink sink_;
  std::vector<std::shared_ptr<GstBuffer>> captioned_frames_;
};

// The element, its input segment and `in` must outlive the result.
std::unique_ptr<PictureSource> make_picture_source(const Route& route, Element& element,
                                                   const GstSegment& segment, const VideoCaps& in,
                                                   PictureSource::Sink sink);

}  // namespace itu
