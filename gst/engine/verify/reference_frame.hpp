// The test chart as itutestsrc would make it in the stream's own format. A frame is bit-exact if
// every sample equals this one's.
#pragma once

#include "engine/image/signal_reader.hpp"
#include "engine/testsignal/renderer.hpp"

namespace itu {

class ReferenceFrame {
 public:
  // `layout` must have the canvas's format and size.
  ReferenceFrame(const Canvas& canvas, const GstVideoInfo& layout);

  // `picture` must have been started on `planes`.
  bool matches(const SignalReader& picture, const SourcePlanes& planes, FrameNumber frame);

 private:
  [[nodiscard]] bool has_same_bytes(const SourcePlanes& planes) const;
  bool has_same_samples(const SignalReader& picture);

  Renderer renderer_;
  std::vector<std::byte> bytes_;
  TargetPlanes planes_;
  SignalReader reader_;
  // For each plane and row, this is the first of a run of equal rows in its field. Comparing with
  // only those few rows keeps them in the CPU's cache.
  std::vector<std::vector<int>> equal_rows_;
  std::vector<RowSpan> rows_to_redraw_;  // the moving rows that equal_rows_ refers to
};

}  // namespace itu
