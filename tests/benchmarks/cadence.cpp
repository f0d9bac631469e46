// Times the cadence elements on moving pictures, and itupullup beside FFmpeg's fieldmatch and
// decimate.
#include <cstdio>

#include "benchmarks/comparison.hpp"
#include "support/film.hpp"

namespace benchmark {
namespace {

// Feeds an element with the same few pictures again and again, with rising timestamps.
class LoopedInput final : public Contender {
 public:
  LoopedInput(const std::string& element, const film::Pictures& pictures, const std::string& fields)
      : harness_{element, support::caps(pictures[0].format.name, pictures[0].width(),
                                        pictures[0].height(), "colorimetry=bt709," + fields)} {
    for (const reference::Picture& picture : pictures) frames_.push_back(harness_.next(picture));
    harness_.flush();
    gst_bus_set_flushing(harness_.bus().get(), TRUE);
    gst_harness_set_drop_buffers(harness_.gst_harness(), TRUE);
  }

  void run() override {
    GstBuffer* frame = frames_[count_++ % frames_.size()].get();
    harness_.feed(harness_.next(film::Owned<GstBuffer>{gst_buffer_copy(frame)}));
  }

 private:
  film::StreamHarness harness_;
  film::Buffers frames_;
  std::size_t count_ = 0;
};

void time_alone(const std::string& element, const film::Pictures& pictures, const char* fields) {
  Comparison comparison;
  comparison.add("", std::make_unique<LoopedInput>(element, pictures, fields));
  std::printf("  %-48s %8.3f ms\n", element.c_str(), median(comparison.run(10)[0].milliseconds));
}

}  // namespace

void compare_motion() {
  std::printf("Motion: ms for an input frame\n");
  // The pictures go there and back, with grain, so that the loop has no cut.
  const auto footage = [](const char* format, int width, int height, bool is_interlaced) {
    support::Random random{1};
    film::Pictures pictures;
    for (const double time : {0, 2, 4, 6, 4, 2}) {
      const double step = pictures.size() < 3 ? 1 : -1;
      reference::Picture picture = film::panning_frame(time, format, width, height);
      if (is_interlaced)
        picture =
            film::weave_fields(picture, film::panning_frame(time + step, format, width, height));
      for (int& code : picture.components[0].values)
        code += random.between(-2, 2) * (1 << (picture.format.depth - 8));
      pictures.push_back(std::move(picture));
    }
    return pictures;
  };
  const film::Pictures small = footage("I420", 1280, 720, false);
  Comparison comparison;
  comparison.add("720p25 to 720p50, one thread",
                 std::make_unique<LoopedInput>("ituconform system=720p50 motion=compensate "
                                               "n-threads=1 ! video/x-raw,format=I420 ! identity",
                                               small, "framerate=25/1"));
  comparison.add("minterpolate", make_ffmpeg("minterpolate=fps=60:mc_mode=aobmc:vsbmc=1",
                                             {"", "I420", {}, "I420", {}, 1280, 720}, small));
  for (const Entry& entry : comparison.run(1))
    std::printf("  %-48s %8.3f ms %7.2f x\n", entry.name.c_str(), median(entry.milliseconds),
                entry.ratio_to(comparison.entries[0]));
  std::printf("From 1080i50, on every core; real time is 40 ms\n");
  const film::Pictures large = footage("I422_10LE", 1920, 1080, true);
  for (const std::string mode : {"repeat", "blend", "compensate"})
    time_alone("ituconform system=1080i59.94 motion=" + mode, large,
               "framerate=25/1,interlace-mode=interleaved,field-order=top-field-first");
}

void compare_cadence() {
  std::printf("Cadence, 1080: ms for an input frame\n");
  for (const char* format : {"I420", "I422_10LE"}) {
    const film::Pictures video = film::telecine(film::panning_frames(8, format, 1920, 1080),
                                                film::cadence_from_letters("AA BB BC CD DD", 8));
    Comparison comparison;
    comparison.add("itupullup",
                   std::make_unique<LoopedInput>("itupullup", video, film::kVideoCaps));
    comparison.add("fieldmatch, decimate",
                   make_ffmpeg("fieldmatch=order=tff,decimate", same_format(format), video));
    const std::vector<Entry>& entries = comparison.run(10);
    for (const Entry& entry : entries) {
      std::printf("  %-10s %-37s %8.3f ms %7.2f x\n", format, entry.name.c_str(),
                  median(entry.milliseconds), entry.ratio_to(entries[0]));
    }
  }
  const film::Pictures frames = film::panning_frames(4, "I422_10LE", 1920, 1080);
  time_alone("itupsfenc ! itupsfdec", frames, film::kFilmCaps);
  time_alone("itupulldown", frames, film::kFilmCaps);
  time_alone("ituconform system=1080p59.94", frames, film::kVideoCaps);
  std::printf("From 720p50, on every core; real time is 20 ms\n");
  time_alone("ituconform system=1080i50", film::panning_frames(4, "I422_10LE", 1280, 720),
             "framerate=50/1");
}

}  // namespace benchmark
