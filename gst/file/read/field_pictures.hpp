// Weaves HEVC's fields, each of which the library decodes as a picture of its own, into frames.
#pragma once

#include <functional>

#include "file/libav.hpp"

namespace itu::file {

class FieldPictures {
 public:
  // True for a field of 1080-line or standard-definition video. Encoders also put the flags of
  // fields on whole frames, and only the height tells those apart.
  static bool is_field(const AVFrame& picture, AVCodecID codec);

  // Gives `take` each frame that is complete. A field with no partner stands for both of its own.
  void add(AvOwned<AVFrame> field, const std::function<void(AvOwned<AVFrame>)>& take);
  void finish(const std::function<void(AvOwned<AVFrame>)>& take);

 private:
  AvOwned<AVFrame> first_;
};

}  // namespace itu::file
