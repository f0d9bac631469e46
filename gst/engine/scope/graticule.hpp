// The graticule: the scale lines and labels behind the traces. It is drawn once, and copied into
// every output frame.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/base/geometry.hpp"

namespace itu {

// A colour as 0xRRGGBB.
using Rgb = std::uint32_t;

// A position in output pixels. Pixel k covers k to k + 1.
struct Point {
  double x = 0;
  double y = 0;
};

struct Region {
  int x = 0;
  int y = 0;
  Size size;

  [[nodiscard]] int right() const { return x + size.width; }
  [[nodiscard]] int bottom() const { return y + size.height; }
  [[nodiscard]] Point centre() const {
    const int column = x + size.width / 2;
    const int row = y + size.height / 2;
    return {column + 0.5, row + 0.5};
  }
};

class Graticule {
 public:
  static constexpr Rgb kScale = 0x6b5426;
  static constexpr Rgb kMainScale = 0xb08a3c;
  static constexpr Rgb kLimit = 0xc03a30;
  static constexpr Rgb kReferenceWhite = 0x70a8e0;
  static constexpr Rgb kLabel = 0xe0b860;

  explicit Graticule(Size size);

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] const Rgb* row(int y) const { return &pixels_[std::size_t{1} * y * size_.width]; }

  // Nothing is drawn outside this region.
  void set_clip(const Region& region) { region_ = region; }

  void line(Point from, Point to, Rgb colour, bool is_dashed = false);
  void circle(Point centre, double radius, Rgb colour);
  void box(Point centre, double half, Rgb colour);
  // `at` is halfway up the capitals. `align` is 0 to start the text there, 0.5 to centre it, and 1
  // to end it there. `dot` is the size of the font's dots in pixels.
  void label(std::string_view text, Point at, double align, int dot, Rgb colour = kLabel);

 private:
  void blend(int x, int y, Rgb colour, double coverage);

  Size size_;
  Region region_;
  std::vector<Rgb> pixels_;
};

}  // namespace itu
