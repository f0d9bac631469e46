// Decides how a picture is cropped, scaled and padded to fit a frame of another size or shape.
#pragma once

#include "engine/base/geometry.hpp"
#include "engine/base/rational.hpp"

namespace itu {

enum class AspectMode { letterbox, crop, stretch };

struct Rect {
  int x = 0;
  int y = 0;
  Size size;
  friend bool operator==(const Rect&, const Rect&) = default;
};

struct FrameGeometry {
  Size size;
  Rational pixel_aspect = 1;

  // Returns the display aspect ratio of a part of the frame.
  [[nodiscard]] Rational aspect_of(Size part) const {
    return pixel_aspect * part.width / part.height;
  }
  // Returns the whole frame, or for BT.601 the middle 704 of 720 samples, which are 4:3 or 16:9.
  [[nodiscard]] Rect nominal_area() const;
};

struct Framing {
  FrameGeometry source;
  FrameGeometry target;
  Rect kept;    // This part of the source is shown.
  Rect placed;  // It fills this part of the target, and the rest is black.

  // Bars and crops are offset by multiples of `alignment`, to keep chroma siting and field parity.
  static Framing fit(const FrameGeometry& source, const FrameGeometry& target, AspectMode mode,
                     Size alignment);

  [[nodiscard]] bool crops() const { return kept.size != source.size; }
  [[nodiscard]] bool scales() const { return kept.size != placed.size; }
  [[nodiscard]] bool pads() const { return placed.size != target.size; }
};

}  // namespace itu
