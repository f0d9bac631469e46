// The displays of the scope. Each draws its graticule when it is made, and then plots rows.
#pragma once

#include <deque>
#include <memory>

#include "engine/scope/channel_reader.hpp"

namespace itu {

enum class DisplayType { waveform, parade, rgb_parade, vectorscope, gamut, histogram, quad };
enum class LevelUnits { percent, code, millivolts };

struct ScopeOptions {
  DisplayType display = DisplayType::waveform;
  LevelUnits units = LevelUnits::percent;
  double gain = 1;
  double level = 50;  // in percent, that gain leaves in its place
  double zoom = 1;
  double position = 50;  // in percent of the line, that zoom leaves in its place
  double intensity = 1;
  unsigned line = 0;  // from 1; zero for all
};

// What a display is made for.
struct Bay {
  Graticule& face;
  Region region;
  const ChannelReader& channels;
  const ScopeOptions& options;
  int rows = 0;  // that will be plotted

  // The size of a label's dots.
  [[nodiscard]] int dot() const;
  // With what else the viewer must know to read it.
  void title(std::string_view name) const;
};

class Display {
 public:
  Display() = default;
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;
  virtual ~Display() = default;

  virtual void plot(ChannelReader& channels, int y, int stroke_weight) = 0;
  virtual void show(std::byte* picture, int stride) {
    for (TraceBuffer& phosphor : phosphors_) phosphor.show(picture, stride);
  }

 protected:
  std::deque<TraceBuffer> phosphors_;
};

// A coarse code is wider than a pixel, and would leave stripes. Rows take turns across it: this is
// the offset, in pixels, for `turn` in that order.
double spread_for(double pixels_a_code, int turn, int rows);

inline constexpr Rgb kTraceTint = 0x38f070;
Rgb tint_of(Channel channel);

std::unique_ptr<Display> make_waveform(const Bay& bay, std::vector<Channel> channels);
std::unique_ptr<Display> make_histogram(const Bay& bay);
std::unique_ptr<Display> make_vectorscope(const Bay& bay);
std::unique_ptr<Display> make_diamonds(const Bay& bay);

// R 103's preferred limits, as signal values.
inline constexpr std::array<double, 2> kPreferredLimits{(20 - 64) / 876.0, (984 - 64) / 876.0};

}  // namespace itu
