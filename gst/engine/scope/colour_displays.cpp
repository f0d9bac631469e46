// The displays that plot one signal against another: the vectorscope, and the gamut's diamonds.
#include <cmath>
#include <numbers>

#include "engine/base/error.hpp"
#include "engine/scope/displays.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// In the middle of a bay, below its title.
Region square_in(const Bay& bay, double widest) {
  const Region& all = bay.region;
  const int head = all.size.height < 60 ? 0 : 8 * bay.dot();
  const int height = all.size.height - head;
  const int width = std::min(static_cast<int>(height * widest), all.size.width);
  return {all.x + (all.size.width - width) / 2, all.y + head, {width, height}};
}

double fullness(const Bay& bay, Channel channel) {
  return static_cast<double>(bay.rows) * bay.channels.width_of(channel) / 2500 /
         bay.options.intensity;
}

const char* name_of(Matrix matrix) {
  return std::array{"", "", "FCC", "BT.709", "BT.601", "240M", "BT.2020"}.at(
      static_cast<std::size_t>(matrix));
}

class Vectorscope final : public Display {
 public:
  explicit Vectorscope(const Bay& bay) : rows_{bay.rows} {
    const Region screen = square_in(bay, 1.3);
    const int dot = bay.dot();
    const Point centre = screen.centre();
    const double radius = 0.46 * std::min(screen.size.width, screen.size.height);
    // The most saturated colours, green and magenta, lie on the circle.
    const double gain = bay.options.gain * radius / 0.6;
    across_ = {gain, centre.x - screen.x};
    down_ = {-gain, centre.y - screen.y};
    phosphors_.emplace_back(screen, kTraceTint, fullness(bay, Channel::cb));
    bay.title(formatted("VECTOR {}", name_of(bay.channels.matrix())));

    Graticule& face = bay.face;
    face.confine(screen);
    face.circle(centre, radius, Graticule::kMainScale);
    const auto ray = [&](double degrees, double from, double to, bool is_dashed) {
      const double angle = degrees * std::numbers::pi / 180;
      const auto at = [&](double share) {
        // Rounded, so that the axes stay on one row and column.
        return Point{centre.x + std::round(share * radius * std::cos(angle)),
                     centre.y - std::round(share * radius * std::sin(angle))};
      };
      face.line(at(from), at(to), Graticule::kScale, is_dashed);
    };
    for (int degrees = 0; degrees < 360; degrees += 10)
      ray(degrees, degrees % 90 == 0 ? 0.04 : 0.97, 1, false);
    constexpr double kSkinTones = 123;
    ray(kSkinTones, 0.04, 0.97, true);
    face.label("Cb", {centre.x + 0.94 * radius, centre.y - 7.0 * dot}, 1, dot);
    face.label("Cr", {centre.x + 4.0 * dot, centre.y - 0.94 * radius + 2 * dot}, 0, dot);

    const Matrix3<double> matrix = encoding_matrix(bay.channels.matrix()).as<double>();
    constexpr std::array kNames{"Yl", "Cy", "G", "Mg", "R", "B"};
    for (int bar = 1; bar <= std::ssize(kNames); ++bar) {
      const auto primary = [bar](int bit) { return (bar & bit) == 0 ? 1.0 : 0.0; };
      const Vector3<double> colour = matrix * Vector3<double>{primary(2), primary(4), primary(1)};
      const auto at = [&](double level) {
        return Point{centre.x + gain * level * colour[1], centre.y - gain * level * colour[2]};
      };
      face.box(at(0.75), radius / 28, Graticule::kLabel);
      face.box(at(1), radius / 45, Graticule::kMainScale);
      const double inward = (radius / 20 + 9 * dot) / (gain * std::hypot(colour[1], colour[2]));
      face.label(kNames.at(bar - 1), at(0.75 - inward), 0.5, dot);
    }
  }

  void plot(ChannelReader& channels, int y, int stroke_weight) override {
    const double code = across_.gain / channels.picture().scale(0).codes;
    channels.deflect(Channel::cb, y, {across_.gain, across_.offset + spread_for(code, y, rows_)},
                     xs_);
    channels.deflect(Channel::cr, y, {down_.gain, down_.offset + spread_for(code, y / 3, rows_)},
                     ys_);
    phosphors_[0].plot(xs_, ys_, stroke_weight);
  }

 private:
  int rows_;
  Deflection across_;
  Deflection down_;
  std::vector<float> xs_;
  std::vector<float> ys_;
};

// Black is in the middle. G' runs to the left in both, B' up to the right and R' down to the right.
class Diamonds final : public Display {
 public:
  explicit Diamonds(const Bay& bay) {
    const Region screen = square_in(bay, 1);
    const int dot = bay.dot();
    const Point centre = screen.centre();
    const double unit = bay.options.gain * screen.size.height / 4.7;
    // Apart, so that each can show what is below black.
    const double gap = 0.11 * unit;
    unit_ = {unit, 0};
    middle_ = {centre.x - screen.x, centre.y - screen.y};
    gap_ = gap;
    phosphors_.emplace_back(screen, kTraceTint, fullness(bay, Channel::green));
    bay.title("GAMUT R'G'B'");

    Graticule& face = bay.face;
    face.confine(screen);
    for (const double side : {-1.0, 1.0}) {
      const auto at = [&](double green, double other) {
        return Point{centre.x + kWidening * unit * (other - green),
                     centre.y + side * (gap + unit * (other + green))};
      };
      const auto outline = [&](double low, double high, Rgb colour) {
        for (const double level : {low, high}) {
          face.line(at(level, low), at(level, high), colour, colour == Graticule::kLimit);
          face.line(at(low, level), at(high, level), colour, colour == Graticule::kLimit);
        }
      };
      outline(0, 1, Graticule::kMainScale);
      outline(kPreferredLimits[0], kPreferredLimits[1], Graticule::kLimit);
      face.line(at(0, 0), at(1, 1), Graticule::kScale, true);
      face.label("G'", at(1.14, -0.14), 1, dot);
      face.label(side < 0 ? "B'" : "R'", at(-0.14, 1.14), 0, dot);
    }
  }

  void plot(ChannelReader& channels, int y, int stroke_weight) override {
    channels.deflect(Channel::green, y, unit_, green_);
    for (const Channel other : {Channel::blue, Channel::red}) {
      channels.deflect(other, y, unit_, xs_);
      ys_.resize(xs_.size());
      const float side = other == Channel::blue ? -1 : 1;
      const auto x0 = static_cast<float>(middle_.x);
      const auto y0 = static_cast<float>(middle_.y + side * gap_);
      for (std::size_t i = 0; i < xs_.size(); ++i) {
        ys_[i] = y0 + side * (xs_[i] + green_[i]);
        xs_[i] = x0 + kWidening * (xs_[i] - green_[i]);
      }
      phosphors_[0].plot(xs_, ys_, stroke_weight);
    }
  }

 private:
  static constexpr float kWidening = 1.5;

  Deflection unit_;
  Point middle_;
  double gap_ = 0;
  std::vector<float> green_;
  std::vector<float> xs_;
  std::vector<float> ys_;
};

}  // namespace

std::unique_ptr<Display> make_vectorscope(const Bay& bay) {
  return std::make_unique<Vectorscope>(bay);
}
std::unique_ptr<Display> make_diamonds(const Bay& bay) { return std::make_unique<Diamonds>(bay); }

}  // namespace itu
