// The contender that runs libyuv.
#include <libyuv/convert_argb.h>

#include "benchmarks/library.hpp"

namespace benchmark {
namespace {

// What libyuv calls ARGB is B, G, R, A in memory.
class Libyuv final : public LibraryContender {
 public:
  Libyuv(const Task& task, const reference::Picture& picture)
      : LibraryContender{task, picture, picture.format, reference::format("BGRx")} {}

  void run() override {
    const GstVideoInfo& info = in_.mapped().info;
    if (info.finfo->format == GST_VIDEO_FORMAT_NV12) {
      libyuv::NV12ToARGBMatrix(in_.plane(0), in_.stride(0), in_.plane(1), in_.stride(1),
                               out_.plane(0), out_.stride(0), &libyuv::kYuvH709Constants,
                               info.width, info.height);
    } else {
      const auto words = [&](int plane) { return in_.plane<std::uint16_t>(plane); };
      libyuv::H210ToARGB(words(0), in_.stride(0) / 2, words(1), in_.stride(1) / 2, words(2),
                         in_.stride(2) / 2, out_.plane(0), out_.stride(0), info.width, info.height);
    }
  }
};

}  // namespace

std::unique_ptr<Contender> make_libyuv(const Task& task, const reference::Picture& picture) {
  const bool can_do_task =
      task.out_format == "BGRx" && (task.in_format == "NV12" || task.in_format == "I422_10LE");
  return can_do_task ? std::make_unique<Libyuv>(task, picture) : nullptr;
}

}  // namespace benchmark
