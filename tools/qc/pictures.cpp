#include "qc/pictures.hpp"

#include <atomic>

#include "elements/buffers/mapped_bytes.hpp"
#include "engine/base/error.hpp"
#include "engine/qc/finding.hpp"

namespace tool {
namespace {

constexpr std::size_t kThumbnails = 8;

// Returns a JPEG in base 64. HDR is tone-mapped.
std::string small_picture(GstPad* pad, GstBuffer* frame) {
  const Pipeline pipeline{
      "appsrc name=in format=time ! ituscale method=bilinear ! video/x-raw,format=RGB,"
      "colorimetry=sRGB,width=160,height=90,pixel-aspect-ratio=1/1 ! capssetter "
      "caps=video/x-raw,interlace-mode=progressive ! jpegenc name=coder quality=60 ! fakesink"};
  std::string text;
  pipeline.on_output_buffer("coder", [&](GstPad* /*pad*/, const Owned<GstBuffer>& jpeg) {
    const itu::MappedBytes mapped{jpeg.get(), GST_MAP_READ};
    text = itu::take_string(g_base64_encode(reinterpret_cast<const guchar*>(mapped.bytes().data()),
                                            mapped.bytes().size()));
  });
  pipeline.run_on(sample_of(pad, frame).get());
  return text;
}

std::string picture_at(const InputFile& input, double seconds) {
  std::string picture;
  std::atomic<bool> is_done = false;
  const FileSource::LinkStreams link = [&](const FileSource& source) {
    const StreamInfo& video = first_video(source.streams());
    source.pipeline().on_buffer(source.pad(video).get(),
                                [&](GstPad* pad, const Owned<GstBuffer>& frame) {
                                  if (!is_done.exchange(true))
                                    picture = small_picture(pad, frame.get());
                                });
    source.link(video, source.pipeline().add_fakesink());
  };
  // The time was rounded, and must not fall into the frame before.
  const auto time = static_cast<itu::Nanoseconds>((seconds + 0.001) * itu::kSecond);
  const FileSource source{input, "", link, {time, time + 1}};
  source.pipeline().run({});
  return picture;
}

}  // namespace

ThumbnailStrip::ThumbnailStrip(itu::Nanoseconds length)
    : interval_{length > 0 ? itu::qc::in_seconds(length) / kThumbnails : 1} {}

// Each comes from the middle of its interval. If the file is longer than it says, every second
// thumbnail goes, and the interval doubles.
void ThumbnailStrip::add(GstPad* pad, GstBuffer* frame) {
  const double time = itu::qc::in_seconds(static_cast<itu::Nanoseconds>(frame->pts));
  const double end = time + itu::qc::in_seconds(static_cast<itu::Nanoseconds>(frame->duration));
  if (end <= interval_ * (static_cast<double>(thumbnails_.size()) + 0.5)) return;
  if (thumbnails_.size() == 2 * kThumbnails) {
    for (std::size_t i = 1; i < kThumbnails; ++i) thumbnails_[i] = std::move(thumbnails_[2 * i]);
    thumbnails_.resize(kThumbnails);
    interval_ *= 2;
  }
  thumbnails_.push_back({time, small_picture(pad, frame)});
}

void add_finding_pictures(const InputFile& input, FileReport& report) {
  constexpr int kMostPictures = 50;
  std::map<double, std::string> pictures;
  for (const Thumbnail& thumbnail : report.thumbnails) pictures[thumbnail.time] = thumbnail.picture;
  int count = 0;
  for (const bool takes_failures : {true, false}) {
    for (ReportedFinding& finding : report.findings) {
      if (finding.is_failure() != takes_failures || ++count > kMostPictures) continue;
      const auto [known, is_new] = pictures.try_emplace(finding.start);
      try {
        if (is_new) known->second = picture_at(input, finding.start);
      } catch (const itu::Error&) {
        // A damaged place may have no frame, and the finding stands without one.
        throw_if_interrupted();
      }
      finding.picture = known->second;
    }
  }
}

}  // namespace tool
