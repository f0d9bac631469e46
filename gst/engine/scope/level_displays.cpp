// The displays that have a scale of levels: the waveform, its parades, and the histogram.
#include <cmath>

#include "engine/base/error.hpp"
#include "engine/scope/displays.hpp"
#include "engine/standard/system.hpp"

namespace itu {
namespace {

// Every code of limited range fits.
constexpr double kLowestShown = -0.125;
constexpr double kLevelsShown = 1.25;

const char* name_of(Channel channel) {
  return std::array{"Y'", "Cb", "Cr", "R'", "G'", "B'"}.at(static_cast<std::size_t>(channel));
}

// From a signal value to its share of the way up the scale.
Deflection level_scale(const ScopeOptions& options) {
  const double pivot = options.level / 100;
  return {options.gain / kLevelsShown,
          (pivot - kLowestShown - pivot * options.gain) / kLevelsShown};
}

struct Tick {
  double level = 0;
  std::string label;
  Rgb colour = Graticule::kScale;
};

// Those in view, at round numbers of the units, and no more than about `room`.
std::vector<Tick> ticks_of(const Bay& bay, int room) {
  const Quantization codes = bay.channels.picture().encoding().quantization(0);
  const LevelUnits units = bay.options.units;
  const double whole = units == LevelUnits::millivolts ? kWhiteMillivolts : 100;
  const double wanted = whole * kLevelsShown / bay.options.gain / std::clamp(room, 2, 14);
  double step = std::pow(10, std::floor(std::log10(wanted)));
  step *= step >= wanted ? 1 : 2 * step >= wanted ? 2 : 5 * step >= wanted ? 5 : 10;

  const Deflection scale = level_scale(bay.options);
  std::vector<Tick> ticks;
  const auto add = [&](double level, Rgb colour) {
    const double code =
        std::round(static_cast<double>(codes.offset) + level * static_cast<double>(codes.scale));
    const double number = units == LevelUnits::code ? code : std::round(level * whole * 100) / 100;
    ticks.push_back({level, formatted("{:g}", number + 0.0), colour});
  };
  const auto first = static_cast<long>(std::ceil(-scale.offset / scale.gain * whole / step));
  for (long i = first; scale(i * step / whole) < 1; ++i) {
    const double level = i * step / whole;
    const bool exists = units != LevelUnits::code || (level > -0.07 && level < 1.09);
    if (exists)
      add(level, i == 0 || std::abs(level - 1) < 1e-9 ? Graticule::kMainScale : Graticule::kScale);
  }
  ticks.push_back({1, "", Graticule::kMainScale});
  for (const double limit : kPreferredLimits) ticks.push_back({limit, "", Graticule::kLimit});
  std::erase_if(ticks,
                [&](const Tick& tick) { return scale(tick.level) < 0 || scale(tick.level) >= 1; });
  return ticks;
}

const char* name_of(LevelUnits units) {
  return units == LevelUnits::percent ? "%" : units == LevelUnits::code ? "code" : "mV";
}

// What the labels leave of a bay.
Region screen_in(const Bay& bay, int left_dots, int bottom_dots) {
  const Region& all = bay.region;
  const int dot = all.size.width < 100 || all.size.height < 60 ? 0 : bay.dot();
  return {all.x + left_dots * dot,
          all.y + 16 * dot,
          {all.size.width - (left_dots + 6) * dot, all.size.height - (16 + bottom_dots) * dot}};
}

class WaveformDisplay final : public Display {
 public:
  WaveformDisplay(const Bay& bay, std::vector<Channel> channels)
      : channels_{std::move(channels)}, rows_{bay.rows} {
    const int dot = bay.dot();
    const Region screen = screen_in(bay, 36, 14);
    const Deflection share = level_scale(bay.options);
    down_ = {-share.gain * screen.size.height, (1 - share.offset) * screen.size.height};
    bay.title(formatted("{}{}{}", channels_[0] == Channel::red ? "RGB " : "",
                        channels_.size() > 1 ? "PARADE " : "WAVEFORM ",
                        name_of(bay.options.units)));
    for (const Tick& tick : ticks_of(bay, screen.size.height / (14 * dot))) {
      const double y = screen.y + down_(tick.level) + kNudge;
      bay.face.line({screen.x - 2.0 * dot, y}, {screen.right() - 1.0, y}, tick.colour,
                    tick.colour == Graticule::kLimit);
      bay.face.label(tick.label, {screen.x - 4.0 * dot, y}, 1, dot);
    }

    const auto count = static_cast<int>(channels_.size());
    const int gap = screen.size.width > 100 ? 4 * dot : 0;
    for (int i = 0; i < count; ++i) {
      const int width = (screen.size.width + gap) / count - gap;
      const Region lane{screen.x + i * (width + gap), screen.y, {width, screen.size.height}};
      const int samples = bay.channels.width_of(channels_[i]);
      const double pitch = bay.options.zoom * width / samples;
      const double start = bay.options.position / 100 * width * (1 - bay.options.zoom);
      std::vector<float>& xs = xs_.emplace_back();
      for (int x = 0; x < samples; ++x) xs.push_back(static_cast<float>(start + (x + 0.5) * pitch));
      phosphors_.emplace_back(lane, count > 1 ? tint_of(channels_[i]) : kTraceTint,
                              bay.rows / std::min(pitch, 1.0) / 12 / bay.options.intensity);
      bay.face.label(name_of(channels_[i]), {lane.centre().x, screen.bottom() + 7.0 * dot}, 0.5,
                     dot);
    }
  }

  void plot(ChannelReader& channels, int y, int stroke_weight) override {
    const double offset =
        kNudge + spread_for(-down_.gain / channels.picture().scale(0).codes, y, rows_);
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      // Colour difference has its zero at 50%.
      const bool is_bipolar = channels_[i] == Channel::cb || channels_[i] == Channel::cr;
      channels.deflect(channels_[i], y, {down_.gain, down_(is_bipolar ? 0.5 : 0) + offset}, ys_);
      phosphors_[i].plot(xs_[i], ys_, stroke_weight);
    }
  }

 private:
  // Keeps a level that falls between two rows of pixels on one of them.
  static constexpr double kNudge = 0.01;

  std::vector<Channel> channels_;
  int rows_;
  Deflection down_;
  std::vector<std::vector<float>> xs_;
  std::vector<float> ys_;
};

class HistogramDisplay final : public Display {
 public:
  explicit HistogramDisplay(const Bay& bay) {
    const int dot = bay.dot();
    const Region screen = screen_in(bay, 18, 14);
    const Deflection share = level_scale(bay.options);
    across_ = {share.gain * screen.size.width, share.offset * screen.size.width + 0.01};
    const double codes = bay.channels.picture().scale(0).codes;
    code_width_ = static_cast<int>(std::ceil(across_.gain / codes));
    bay.title(formatted("HISTOGRAM {}", name_of(bay.options.units)));
    for (const Tick& tick : ticks_of(bay, screen.size.width / (36 * dot))) {
      const double x = screen.x + across_(tick.level);
      bay.face.line({x, 1.0 * screen.y}, {x, screen.bottom() + 1.0 * dot}, tick.colour,
                    tick.colour == Graticule::kLimit);
      bay.face.label(tick.label, {x, screen.bottom() + 7.0 * dot}, 0.5, dot);
    }
    for (int i = 0; i < std::ssize(kShown); ++i) {
      const int height = screen.size.height / static_cast<int>(kShown.size());
      const Region lane{screen.x, screen.y + i * height, {screen.size.width, height}};
      phosphors_.emplace_back(lane, tint_of(kShown.at(i)), 8 / bay.options.intensity);
      bay.face.label(name_of(kShown.at(i)), {screen.x - 3.0 * dot, lane.centre().y}, 1, dot);
      counts_.emplace_back(screen.size.width + 2);
    }
  }

  void plot(ChannelReader& channels, int y, int /*stroke_weight*/) override {
    for (std::size_t i = 0; i < kShown.size(); ++i) {
      channels.deflect(kShown.at(i), y, {across_.gain, across_.offset + 1}, xs_);
      const auto last = static_cast<float>(counts_[i].size() - 1);
      for (const float x : xs_) ++counts_[i][static_cast<std::size_t>(std::clamp(x, 0.0F, last))];
    }
  }

  // Heights are square roots, so that a few samples show beside many.
  void show(std::byte* picture, int stride) override {
    for (std::size_t i = 0; i < kShown.size(); ++i) {
      const auto [width, height] = phosphors_[i].region().size;
      const std::span<const std::uint32_t> counts = std::span{counts_[i]}.subspan(1, width);
      // Over a code's width, which is uneven in pixels, so that no comb is drawn that is not there.
      const auto count_at = [&](int x) {
        const int first = std::max(x + 1 - code_width_, 0);
        return std::ranges::max(counts.subspan(first, x + 1 - first));
      };
      const double most = width > 0 ? std::ranges::max(counts) : 0;
      for (int x = 0; x < width; ++x) {
        if (const std::uint32_t count = count_at(x); count > 0)
          phosphors_[i].fill_column(x, height - 1 - 0.9 * height * std::sqrt(count / most));
      }
      std::ranges::fill(counts_[i], 0);
    }
    Display::show(picture, stride);
  }

 private:
  static constexpr std::array kShown{Channel::luma, Channel::red, Channel::green, Channel::blue};

  Deflection across_;
  int code_width_ = 1;
  std::vector<std::vector<std::uint32_t>> counts_;  // with one more at each end for the rest
  std::vector<float> xs_;
};

}  // namespace

std::unique_ptr<Display> make_waveform(const Bay& bay, std::vector<Channel> channels) {
  return std::make_unique<WaveformDisplay>(bay, std::move(channels));
}

std::unique_ptr<Display> make_histogram(const Bay& bay) {
  return std::make_unique<HistogramDisplay>(bay);
}

}  // namespace itu
