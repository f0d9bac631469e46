// The contender that runs FFmpeg's libswscale.
extern "C" {
#include <libswscale/swscale.h>
}

#include <map>
#include <stdexcept>

#include "benchmarks/library.hpp"

namespace benchmark {
namespace {

using namespace reference;

const std::map<std::string_view, AVPixelFormat>& known_formats() {
  static const std::map<std::string_view, AVPixelFormat> formats{
      {"I422_10LE", AV_PIX_FMT_YUV422P10LE},
      {"I420", AV_PIX_FMT_YUV420P},
      {"NV12", AV_PIX_FMT_NV12},
      {"UYVY", AV_PIX_FMT_UYVY422},
      {"BGRx", AV_PIX_FMT_BGR0}};
  return formats;
}

const Format& usable(std::string_view name) {
  return known_formats().contains(name) ? format(name) : planar_equivalent(format(name));
}

class Swscale final : public LibraryContender {
 public:
  Swscale(const Task& task, const Picture& picture)
      : LibraryContender{task, picture, usable(task.in_format), usable(task.out_format)},
        context_{sws_getContext(task.width, task.height,
                                known_formats().at(usable(task.in_format).name), task.width,
                                task.height, known_formats().at(usable(task.out_format).name),
                                SWS_FAST_BILINEAR, nullptr, nullptr, nullptr),
                 sws_freeContext} {
    if (!context_) throw std::runtime_error{"swscale refused the job"};
    const auto matrix = [](const Colour& c) {
      return sws_getCoefficients(c.matrix == kMatrix601 ? SWS_CS_ITU601 : SWS_CS_ITU709);
    };
    sws_setColorspaceDetails(context_.get(), matrix(task.in_colour),
                             task.in_colour.is_full() ? 1 : 0, matrix(task.out_colour),
                             task.out_colour.is_full() ? 1 : 0, 0, 1 << 16, 1 << 16);
  }

  void run() override {
    const std::array from{in_.plane(0), in_.plane(1), in_.plane(2), in_.plane(3)};
    const std::array to{out_.plane(0), out_.plane(1), out_.plane(2), out_.plane(3)};
    sws_scale(context_.get(), from.data(), in_.mapped().info.stride, 0, in_.mapped().info.height,
              to.data(), out_.mapped().info.stride);
  }

 private:
  std::unique_ptr<SwsContext, decltype(&sws_freeContext)> context_;
};

}  // namespace

std::unique_ptr<Contender> make_swscale(const Task& task, const Picture& picture) {
  // If swscale sees the same format on both sides it only copies, even when the ranges differ.
  const bool cannot_do_task =
      (task.keeps_colour() && task.in_format != "UYVY") || task.changes_light() ||
      (task.in_format == task.out_format && task.in_colour.matrix == task.out_colour.matrix);
  return cannot_do_task ? nullptr : std::make_unique<Swscale>(task, picture);
}

}  // namespace benchmark
