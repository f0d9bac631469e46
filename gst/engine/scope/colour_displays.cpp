// The displays that plot one channel against another: the vectorscope and the gamut diamonds.
#include <cmath>
#include <numbers>

#include "engine/base/text.hpp"
#include "engine/scope/displays.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// Returns the middle of a pane below its title, at most `widest` times as wide as it is high.
Region centred_area(const Pane& pane, double widest) {
  const Region& all = pane.region;
  const int head = all.size.height < 60 ? 0 : 8 * pane.font_pixel_size();
  const int height = all.size.height - head;
  const int width = std::min(static_cast<int>(height * widest), all.size.width);
  return {all.x + (all.size.width - width) / 2, all.y + head, {width, height}};
}

double full_hits_for(const Pane& pane, Channel channel) {
  return static_cast<double>(pane.rows) * pane.channels.width_of(channel) / 2500 /
         pane.options.intensity;
}

const char* name_of(Matrix matrix) {
  return std::array{"", "", "FCC", "BT.709", "BT.601", "240M", "BT.2020"}.at(
      static_cast<std::size_t>(matrix));
}

class Vectorscope final : public Display {
 public:
  explicit Vectorscope(const Pane& pane) : rows_{pane.rows} {
    const Region area = centred_area(pane, 1.3);
    const int dot = pane.font_pixel_size();
    const Point centre = area.centre();
    const double radius = 0.46 * std::min(area.size.width, area.size.height);
    // The most saturated colours, green and magenta, have a magnitude of 0.6 and lie on the circle.
    const double gain = pane.options.gain * radius / 0.6;
    x_scale_ = {gain, centre.x - area.x};
    y_scale_ = {-gain, centre.y - area.y};
    traces_.emplace_back(area, kTraceTint, full_hits_for(pane, Channel::cb));
    pane.draw_title(formatted("VECTOR {}", name_of(pane.channels.matrix())));

    Graticule& graticule = pane.graticule;
    graticule.set_clip(area);
    graticule.circle(centre, radius, Graticule::kMainScale);
    const auto ray = [&](double degrees, double from, double to, bool is_dashed) {
      const double angle = degrees * std::numbers::pi / 180;
      const auto at = [&](double fraction) {
        // The ends are rounded, so that each axis stays on one row or column.
        return Point{centre.x + std::round(fraction * radius * std::cos(angle)),
                     centre.y - std::round(fraction * radius * std::sin(angle))};
      };
      graticule.line(at(from), at(to), Graticule::kScale, is_dashed);
    };
    for (int degrees = 0; degrees < 360; degrees += 10)
      ray(degrees, degrees % 90 == 0 ? 0.04 : 0.97, 1, false);
    constexpr double kSkinTones = 123;  // degrees from the Cb axis
    ray(kSkinTones, 0.04, 0.97, true);
    graticule.label("Cb", {centre.x + 0.94 * radius, centre.y - 7.0 * dot}, 1, dot);
    graticule.label("Cr", {centre.x + 4.0 * dot, centre.y - 0.94 * radius + 2 * dot}, 0, dot);

    const Matrix3<double> matrix = encoding_matrix(pane.channels.matrix()).as<double>();
    constexpr std::array kNames{"Yl", "Cy", "G", "Mg", "R", "B"};
    for (int bar = 1; bar <= std::ssize(kNames); ++bar) {
      const auto primary = [bar](int bit) { return (bar & bit) == 0 ? 1.0 : 0.0; };
      const Vector3<double> colour = matrix * Vector3<double>{primary(2), primary(4), primary(1)};
      const auto at = [&](double level) {
        return Point{centre.x + gain * level * colour[1], centre.y - gain * level * colour[2]};
      };
      graticule.box(at(0.75), radius / 28, Graticule::kLabel);
      graticule.box(at(1), radius / 45, Graticule::kMainScale);
      const double inward = (radius / 20 + 9 * dot) / (gain * std::hypot(colour[1], colour[2]));
      graticule.label(kNames.at(bar - 1), at(0.75 - inward), 0.5, dot);
    }
  }

  void plot(ChannelReader& channels, int y, int line_weight) override {
    const double code = x_scale_.gain / channels.picture().scale(0).codes;
    const Positions xs = channels.read_positions(
        Channel::cb, y, {x_scale_.gain, x_scale_.offset + dither_offset(code, y, rows_)}, xs_);
    const Positions ys = channels.read_positions(
        Channel::cr, y, {y_scale_.gain, y_scale_.offset + dither_offset(code, y / 3, rows_)}, ys_);
    traces_[0].plot(xs, ys, line_weight);
  }

 private:
  int rows_;
  Deflection x_scale_;
  Deflection y_scale_;
};

// Black is in the middle. G' runs to the left in both diamonds. B' runs up to the right in the
// upper one, and R' down to the right in the lower one.
class DiamondDisplay final : public Display {
 public:
  explicit DiamondDisplay(const Pane& pane) {
    const Region area = centred_area(pane, 1);
    const int dot = pane.font_pixel_size();
    const Point centre = area.centre();
    const double unit = pane.options.gain * area.size.height / 4.7;
    // The gap between the diamonds lets each of them show levels below black.
    const double gap = 0.11 * unit;
    const double across = kWidening * unit;
    const Point middle{centre.x - area.x, centre.y - area.y};
    diamonds_ = {{{{{0, -across, across}, middle.x}, {{0, -unit, -unit}, middle.y - gap}},
                  {{{across, -across, 0}, middle.x}, {{unit, unit, 0}, middle.y + gap}}}};
    traces_.emplace_back(area, kTraceTint, full_hits_for(pane, Channel::green));
    pane.draw_title("GAMUT R'G'B'");

    Graticule& graticule = pane.graticule;
    graticule.set_clip(area);
    for (const double side : {-1.0, 1.0}) {
      const auto at = [&](double green, double other) {
        return Point{centre.x + across * (other - green),
                     centre.y + side * (gap + unit * (other + green))};
      };
      const auto outline = [&](double low, double high, Rgb colour) {
        for (const double level : {low, high}) {
          graticule.line(at(level, low), at(level, high), colour, colour == Graticule::kLimit);
          graticule.line(at(low, level), at(high, level), colour, colour == Graticule::kLimit);
        }
      };
      outline(0, 1, Graticule::kMainScale);
      outline(kPreferredLimits[0], kPreferredLimits[1], Graticule::kLimit);
      graticule.line(at(0, 0), at(1, 1), Graticule::kScale, true);
      graticule.label("G'", at(1.14, -0.14), 1, dot);
      graticule.label(side < 0 ? "B'" : "R'", at(-0.14, 1.14), 0, dot);
    }
  }

  void plot(ChannelReader& channels, int y, int line_weight) override {
    for (const Axes& diamond : diamonds_) {
      traces_[0].plot(channels.read_positions(diamond.x, y), channels.read_positions(diamond.y, y),
                      line_weight);
    }
  }

 private:
  static constexpr double kWidening = 1.5;

  struct Axes {
    RgbDeflection x;
    RgbDeflection y;
  };
  std::array<Axes, 2> diamonds_;
};

}  // namespace

std::unique_ptr<Display> make_vectorscope(const Pane& pane) {
  return std::make_unique<Vectorscope>(pane);
}
std::unique_ptr<Display> make_gamut_display(const Pane& pane) {
  return std::make_unique<DiamondDisplay>(pane);
}

}  // namespace itu
