// Weaves HEVC's fields into frames, because FFmpeg decodes each field as a separate picture.
#pragma once

#include <functional>

#include "file/libav.hpp"

namespace itu::file {

class FieldWeaver {
 public:
  // `on_frame` gets each woven frame.
  explicit FieldWeaver(std::function<void(AvOwned<AVFrame>)> on_frame)
      : on_frame_{std::move(on_frame)} {}

  // Returns true for a field of 1080-line or standard-definition video. Some encoders also set the
  // field flags on whole frames, so only the height tells the two apart.
  static bool is_field(const AVFrame& picture, AVCodecID codec);

  // A field that has no partner is used as both fields of its frame.
  void add(AvOwned<AVFrame> field);
  void flush();

 private:
  std::function<void(AvOwned<AVFrame>)> on_frame_;
  AvOwned<AVFrame> first_;
};

}  // namespace itu::file
