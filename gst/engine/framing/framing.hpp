// Decides how a picture is cropped, scaled and padded to fit a frame of another size or shape.
#pragma once

#include "engine/base/geometry.hpp"
#include "engine/base/rational.hpp"

namespace itu {

enum class AspectMode { letterbox, crop, stretch };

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

  // Shows the whole of `kept` at its own aspect ratio, with no tolerance and no rules of
  // broadcasting.
  static Framing with_borders(const FrameGeometry& source, const Rect& kept,
                              const FrameGeometry& target, Size alignment);

  // Returns the place in the target of a part of the source. It may reach outside `placed`.
  [[nodiscard]] Rect moved(const Rect& part) const;

  [[nodiscard]] bool changes_nothing() const { return !crops() && !scales() && !pads(); }
  [[nodiscard]] bool crops() const { return kept.size != source.size; }
  [[nodiscard]] bool scales() const { return kept.size != placed.size; }
  [[nodiscard]] bool pads() const { return placed.size != target.size; }
};

}  // namespace itu
