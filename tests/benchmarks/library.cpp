#include "benchmarks/library.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace benchmark {
namespace {

using reference::Format;
using reference::Picture;

Picture with_format(Picture picture, const Format& format) {
  picture.format = format;
  return picture;
}

}  // namespace

Frame::Frame(const Picture& picture) {
  GstVideoInfo info;
  gst_video_info_set_format(&info,
                            gst_video_format_from_string(std::string{picture.format.name}.c_str()),
                            picture.width(), picture.height());
  buffer_ = support::to_buffer(picture, info);
  const auto flags =
      static_cast<GstMapFlags>(GST_MAP_READ | GST_MAP_WRITE | int{GST_VIDEO_FRAME_MAP_FLAG_NO_REF});
  if (!gst_video_frame_map(&frame_, &info, buffer_.get(), flags))
    throw std::runtime_error{"cannot map a frame"};
}

const Format& planar_equivalent(const Format& format) {
  return *std::ranges::find_if(reference::formats(), [&](const Format& other) {
    return std::ranges::count(other.samples, '|') == 2 && other.model() == format.model() &&
           other.depth == format.depth && other.across == format.across &&
           other.down == format.down;
  });
}

LibraryContender::LibraryContender(const Task& task, const Picture& picture,
                                   const Format& in_format, const Format& out_format)
    : in_{with_format(picture, in_format)},
      out_{Picture{out_format, task.out_width, task.out_height}} {}

std::optional<Picture> LibraryContender::result() {
  return support::load(out_.mapped().buffer, out_.mapped().info);
}

// The copy reads and writes as many bytes in all as the task does.
std::unique_ptr<Contender> make_memcpy(const Task& task, const Picture& picture) {
  const Frame out{Picture{reference::format(task.out_format), picture.width(), picture.height()}};
  const std::size_t size = (Frame{picture}.bytes() + out.bytes()) / 2;
  return make_job([from = std::vector<char>(size, 1), to = std::vector<char>(size)]() mutable {
    std::memcpy(to.data(), from.data(), from.size());
  });
}

}  // namespace benchmark
