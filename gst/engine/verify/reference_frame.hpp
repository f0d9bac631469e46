// The probe as it would have been made in a stream's own format, to compare every sample with.
#pragma once

#include "engine/image/signal_reader.hpp"
#include "engine/testsignal/renderer.hpp"

namespace itu {

class ReferenceFrame {
 public:
  // `layout` has the canvas's format and size.
  ReferenceFrame(const Canvas& canvas, const GstVideoInfo& layout);

  // `picture` has been started on `planes`.
  bool matches(const SignalReader& picture, const SourcePlanes& planes, FrameNumber frame);

 private:
  [[nodiscard]] bool has_same_bytes(const SourcePlanes& planes) const;
  bool has_same_samples(const SignalReader& picture);

  Size size_;
  PixelLayout layout_;
  Renderer renderer_;
  std::vector<std::byte> bytes_;
  TargetPlanes planes_;
  SignalReader reader_;
  // For each plane and row, an equal one nearby. Those few stay in the cache.
  std::vector<std::vector<int>> stand_ins_;
  std::vector<RowSpan> moving_stand_ins_;
};

}  // namespace itu
