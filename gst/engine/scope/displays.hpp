// The displays that the scope can show. Each draws its graticule when it is made, and then plots
// the rows of every picture.
#pragma once

#include <deque>
#include <memory>

#include "engine/scope/channel_reader.hpp"

namespace itu {

enum class DisplayType { waveform, parade, rgb_parade, vectorscope, gamut, histogram, quad };
enum class LevelUnits { percent, code, millivolts, light };

struct ScopeOptions {
  DisplayType display = DisplayType::waveform;
  LevelUnits units = LevelUnits::percent;
  double gain = 1;
  double level = 50;  // the level that stays in place under gain, in percent
  double zoom = 1;
  double position = 50;  // the point that stays in place under zoom, in percent of the line
  double intensity = 1;
  unsigned line = 0;  // the one row to show, counted from 1; zero shows all rows
};

// The part of the output that one display fills, and what the display needs to set itself up.
struct Pane {
  Graticule& graticule;
  Region region;
  const ChannelReader& channels;
  const ScopeOptions& options;
  int rows = 0;  // how many rows of each picture are plotted

  // Returns the size of the font's dots for labels, in pixels.
  [[nodiscard]] int font_pixel_size() const;
  // Adds the gain, zoom and line to the name, where they are not the defaults.
  void draw_title(std::string_view name) const;
};

class Display {
 public:
  Display() = default;
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;
  virtual ~Display() = default;

  // Plots picture row `y`. `line_weight` is that of TraceBuffer::plot().
  virtual void plot(ChannelReader& channels, int y, int line_weight) = 0;
  virtual void render(std::byte* picture, int stride) {
    for (TraceBuffer& trace : traces_) trace.render(picture, stride);
  }

 protected:
  std::deque<TraceBuffer> traces_;
  std::vector<float> xs_;  // These two are scratch lines for the positions of a row's samples.
  std::vector<float> ys_;
};

// If one code is wider than a pixel, a trace would have stripes. To fill them, each row is moved by
// a small offset. This returns that offset in pixels, for a `phase` that cycles over three values.
double dither_offset(double pixels_per_code, int phase, int rows);

inline constexpr Rgb kTraceTint = 0x38f070;
Rgb tint_of(Channel channel);

std::unique_ptr<Display> make_waveform(const Pane& pane, std::vector<Channel> channels);
std::unique_ptr<Display> make_histogram(const Pane& pane);
std::unique_ptr<Display> make_vectorscope(const Pane& pane);
std::unique_ptr<Display> make_gamut_display(const Pane& pane);

// EBU R 103's preferred range (the 10-bit codes 20 to 984), as signal values.
inline constexpr std::array<double, 2> kPreferredLimits{(20 - 64) / 876.0, (984 - 64) / 876.0};

}  // namespace itu
