#include "conform/codec_headroom.hpp"

#include "common/file_job.hpp"
#include "elements/buffers/frame.hpp"
#include "engine/base/error.hpp"

namespace tool {
namespace {

// These are percentages of an area. EBU R 103 fails a frame above the first. A long-GOP codec does
// not code a frame the same way twice, so there a frame above the second is treated as well.
constexpr double kFailingArea = 1;
constexpr double kDoubtfulArea = 0.7;
constexpr double kAllowedArea = 0.4;

class OvershootJob final : public FileJob {
 public:
  OvershootJob(const InputFile& movie, double treated_area, Console& output)
      : FileJob{movie,
                {"queue name=first max-size-buffers=2 ! fakesink",
                 {},
                 "Measuring levels",
                 JobKind::quiet},
                output} {
    pipeline().on_output_buffer(
        "first", [this, treated_area](GstPad* pad, const Owned<GstBuffer>& frame) {
          itu::OvershootMeter& meter = meter_.for_frame(pad, frame.get());
          const itu::MappedFrame picture{frame.get(), meter_.info(), GST_MAP_READ};
          const double area = meter.illegal_area(picture.source());
          if (area > kFailingArea) ++failing;
          if (area > treated_area)
            overshoots.emplace(number_, meter.overshoot(picture.source(), kAllowedArea));
          ++number_;
        });
    run();
    if (is_damaged())
      throw itu::Error{"The movie that was written does not decode. Check the disk."};
  }

  long failing = 0;
  std::map<itu::FrameNumber, itu::HeadroomMap> overshoots;

 private:
  void handle_other_stream(const StreamInfo& /*stream*/, const StreamInfo& /*video*/) override {}

  LevelTool<itu::OvershootMeter> meter_;
  itu::FrameNumber number_ = 0;
};

}  // namespace

long CodecHeadroom::measure(const fs::path& movie, const itu::file::Profile& profile,
                            Console& console) {
  const bool is_long_gop = profile.compression == itu::file::Compression::long_gop;
  const OvershootJob job{InputFile{movie}, is_long_gop ? kDoubtfulArea : kFailingArea, console};
  if (job.failing > 0) add(job.overshoots);
  return job.failing;
}

// A frame takes the most that any treated frame near it needs, so that highlights do not flicker.
void CodecHeadroom::add(const Maps& overshoots) {
  constexpr itu::FrameNumber kReach = 3;
  Maps raised = maps_;
  for (const auto& [number, overshoot] : overshoots) {
    if (const auto [known, is_new] = raised.try_emplace(number, overshoot); !is_new)
      known->second.add(overshoot);
  }
  for (const auto& [number, map] : raised) {
    itu::HeadroomMap& own = maps_.insert_or_assign(number, map).first->second;
    for (auto near = overshoots.lower_bound(number - kReach);
         near != overshoots.upper_bound(number + kReach); ++near)
      own.raise_to(raised.at(near->first));
  }
}

void CodecHeadroom::apply(itu::FrameNumber number, GstPad* pad, Owned<GstBuffer>& frame) {
  const auto map = maps_.find(number);
  if (map == maps_.end()) return;
  itu::HeadroomLegalizer& legalizer = legalizer_.for_frame(pad, frame.get());
  const Owned<GstBuffer> copy{gst_buffer_copy_deep(frame.get())};
  itu::make_writable(frame);
  const itu::MappedFrame picture{frame.get(), legalizer_.info(), GST_MAP_READWRITE};
  legalizer.apply(map->second, picture.target(),
                  itu::MappedFrame{copy.get(), legalizer_.info(), GST_MAP_READWRITE}.target());
}

std::string CodecHeadroom::description() const {
  int most = 0;
  for (const auto& [number, map] : maps_) most = std::max(most, map.most());
  if (most == 0) return "";
  return itu::formatted(
      "To come back legal from the codec, parts of {} stay up to {:.1f}% further inside the "
      "limits.",
      count_text(std::ssize(maps_), "frame"), 100.0 * most / (940 - 64));
}

}  // namespace tool
