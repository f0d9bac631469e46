// Where a picture of one shape goes in a frame of another.
#pragma once

#include <optional>

#include "engine/base/rational.hpp"
#include "engine/standard/colorimetry.hpp"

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

  [[nodiscard]] Rational aspect_of(Size part) const {
    return pixel_aspect * part.width / part.height;
  }
  // BT.601's 720 samples have the 4:3 or 16:9 picture in their middle 704.
  [[nodiscard]] Rect nominal_area() const;
};

struct Framing {
  FrameGeometry source;
  FrameGeometry target;
  Rect kept;    // of the source
  Rect placed;  // in the target

  // Corners fall on multiples of `grain`, which keeps chroma sites and field parity.
  static Framing fit(const FrameGeometry& source, const FrameGeometry& target, AspectMode mode,
                     Size grain);

  [[nodiscard]] bool crops() const { return kept.size != source.size; }
  [[nodiscard]] bool scales() const { return kept.size != placed.size; }
  [[nodiscard]] bool pads() const { return placed.size != target.size; }
};

}  // namespace itu
