// The contender that runs zimg.
#include <zimg.h>

#include <stdexcept>

#include "benchmarks/library.hpp"

namespace benchmark {
namespace {

using namespace reference;

zimg_image_format describe(int width, int height, const Format& format, const Colour& colour) {
  zimg_image_format image;
  zimg_image_format_default(&image, ZIMG_API_VERSION);
  image.width = width;
  image.height = height;
  image.pixel_type = format.depth == 8 ? ZIMG_PIXEL_BYTE : ZIMG_PIXEL_WORD;
  image.depth = format.depth;
  image.subsample_w = format.across / 2;
  image.subsample_h = format.down / 2;
  image.color_family = colour.is_rgb() ? ZIMG_COLOR_RGB : ZIMG_COLOR_YUV;
  const auto luma = colour.matrix == kMatrix2020  ? ZIMG_MATRIX_BT2020_NCL
                    : colour.matrix == kMatrix709 ? ZIMG_MATRIX_BT709
                                                  : ZIMG_MATRIX_BT470_BG;
  image.matrix_coefficients = colour.is_rgb() ? ZIMG_MATRIX_RGB : luma;
  image.transfer_characteristics = colour.transfer == kHlg  ? ZIMG_TRANSFER_ARIB_B67
                                   : colour.transfer == kPq ? ZIMG_TRANSFER_ST2084
                                                            : ZIMG_TRANSFER_BT709;
  image.color_primaries = colour.primaries == kPrimaries2020 ? ZIMG_PRIMARIES_BT2020
                          : colour.primaries == 1            ? ZIMG_PRIMARIES_BT709
                                                             : ZIMG_PRIMARIES_BT470_BG;
  image.pixel_range = colour.is_full() ? ZIMG_RANGE_FULL : ZIMG_RANGE_LIMITED;
  image.chroma_location = ZIMG_CHROMA_LEFT;
  return image;
}

template <class Buffer>
Buffer planes_of(const Frame& frame) {
  Buffer buffer{};
  buffer.version = ZIMG_API_VERSION;
  for (int c = 0; c < 3; ++c) {
    const int plane = static_cast<int>(frame.mapped().info.finfo->plane[c]);
    buffer.plane[c] = {frame.plane(plane), frame.stride(plane), ZIMG_BUFFER_MAX};
  }
  return buffer;
}

class Zimg final : public LibraryContender {
 public:
  Zimg(const Task& task, const Picture& picture)
      : LibraryContender{task, picture, planar_equivalent(picture.format),
                         planar_equivalent(format(task.out_format))} {
    zimg_graph_builder_params params;
    zimg_graph_builder_params_default(&params, ZIMG_API_VERSION);
    params.cpu_type = ZIMG_CPU_AUTO_64B;
    params.nominal_peak_luminance = 203;
    params.allow_approximate_gamma = 1;
    params.resample_filter = ZIMG_RESIZE_LANCZOS;
    params.resample_filter_uv = task.scales() ? ZIMG_RESIZE_LANCZOS : ZIMG_RESIZE_BILINEAR;
    const zimg_image_format from =
        describe(task.width, task.height, picture.format, task.in_colour);
    const zimg_image_format to =
        describe(task.out_width, task.out_height, format(task.out_format), task.out_colour);
    graph_.reset(zimg_filter_graph_build(&from, &to, &params));
    std::size_t size = 0;
    if (!graph_ || zimg_filter_graph_get_tmp_size(graph_.get(), &size) != ZIMG_ERROR_SUCCESS) {
      throw std::runtime_error{"zimg refused the job"};
    }
    scratch_.resize(size / sizeof(CacheLine) + 1);
  }

  void run() override {
    const auto source = planes_of<zimg_image_buffer_const>(in_);
    const auto target = planes_of<zimg_image_buffer>(out_);
    zimg_filter_graph_process(graph_.get(), &source, &target, scratch_.data(), nullptr, nullptr,
                              nullptr, nullptr);
  }

 private:
  struct alignas(64) CacheLine : std::array<char, 64> {};
  std::unique_ptr<zimg_filter_graph, decltype(&zimg_filter_graph_free)> graph_{
      nullptr, zimg_filter_graph_free};
  std::vector<CacheLine> scratch_;
};

}  // namespace

std::unique_ptr<Contender> make_zimg(const Task& task, const Picture& picture) {
  return task.keeps_colour() && !task.scales() ? nullptr : std::make_unique<Zimg>(task, picture);
}

}  // namespace benchmark
