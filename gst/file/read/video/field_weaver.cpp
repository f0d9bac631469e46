#include "file/read/video/field_weaver.hpp"

extern "C" {
#include <libavutil/imgutils.h>
}

#include <algorithm>
#include <array>

namespace itu::file {
namespace {

// The frame takes the first field's time and flags, and those flags give the field order.
AvOwned<AVFrame> weave(const AVFrame& first, const AVFrame& second) {
  AvOwned<AVFrame> frame = allocated(av_frame_alloc());
  frame->format = first.format;
  frame->width = first.width;
  frame->height = 2 * first.height;
  if (av_frame_get_buffer(frame.get(), 0) < 0 || av_frame_copy_props(frame.get(), &first) < 0)
    throw std::bad_alloc{};
  for (const bool is_first : {true, false}) {
    const AVFrame& field = is_first ? first : second;
    const int first_row = is_first == is_top_field_first(first) ? 0 : 1;
    std::array<std::uint8_t*, 4> rows{};
    std::array<int, 4> steps{};
    for (std::size_t plane = 0; plane < rows.size() && frame->data[plane] != nullptr; ++plane) {
      rows.at(plane) = frame->data[plane] + first_row * frame->linesize[plane];
      steps.at(plane) = 2 * frame->linesize[plane];
    }
    av_image_copy(rows.data(), steps.data(), const_cast<const std::uint8_t**>(field.data),
                  field.linesize, static_cast<AVPixelFormat>(field.format), field.width,
                  field.height);
  }
  return frame;
}

}  // namespace

bool FieldWeaver::is_field(const AVFrame& picture, AVCodecID codec) {
  constexpr std::array kHeights{240, 288, 540};
  return codec == AV_CODEC_ID_HEVC && field_order_of(picture) &&
         std::ranges::count(kHeights, picture.height) > 0 && picture.width > 2 * picture.height;
}

void FieldWeaver::add(AvOwned<AVFrame> field) {
  const bool is_partner = first_ && field_order_of(*first_) != field_order_of(*field) &&
                          first_->format == field->format && first_->width == field->width &&
                          first_->height == field->height;
  if (is_partner) return on_frame_(weave(*std::exchange(first_, nullptr), *field));
  flush();
  first_ = std::move(field);
}

void FieldWeaver::flush() {
  if (const AvOwned<AVFrame> alone = std::move(first_)) on_frame_(weave(*alone, *alone));
}

}  // namespace itu::file
