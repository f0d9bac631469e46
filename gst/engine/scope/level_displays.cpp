// The displays that have a scale of levels: the waveform, the parades and the histogram.
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/convert/light/path.hpp"
#include "engine/scope/displays.hpp"
#include "engine/standard/system.hpp"

namespace itu {
namespace {

// The scale runs from -12.5% to 112.5%, so that every limited-range code is on it.
constexpr double kLowestShown = -0.125;
constexpr double kLevelsShown = 1.25;

const char* name_of(Channel channel) {
  return std::array{"Y'", "Cb", "Cr", "R'", "G'", "B'"}.at(static_cast<std::size_t>(channel));
}

// Maps a signal value to its height on the scale, from 0 at the bottom to 1 at the top.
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

// Returns the signal value of a grey. SDR's reference display has its white at 100 cd/m2.
double level_of(Luminance light, const Colorimetry& colour) {
  if (!is_high_dynamic_range(colour.transfer))
    return curve_of(colour.transfer, LightReference::display).value().signal_of(light / 100);
  const double relative = light / kReferenceWhite;
  const Colorimetry linear{colour.range, colour.matrix, Transfer::linear, colour.primaries};
  return convert_colour(plan_light_path(linear, colour, {}), {relative, relative, relative})[0];
}

// The rounder numbers come first, and each gets a tick if there is room for its label.
void add_light_ticks(const Pane& pane, int max_count, std::vector<Tick>& ticks) {
  const Colorimetry& colour = pane.channels.picture().encoding().colorimetry;
  const Luminance peak = std::array{100.0, kNominalHlgPeak, pq::kPeak}.at(
      static_cast<std::size_t>(dynamic_range_of(colour.transfer)));
  const double room = kLevelsShown / pane.options.gain / std::max(max_count, 2) * 0.7;
  for (const Luminance light : {0.0, peak, 1000.0, 100.0, 10.0, 1.0, 0.1, 4000.0, 2000.0, 500.0,
                                50.0, 20.0, 5.0, 2.0, 0.01}) {
    const double level = level_of(light, colour);
    if (light <= peak && std::ranges::none_of(ticks, [&](const Tick& tick) {
          return std::abs(tick.level - level) < room;
        }))
      ticks.push_back({level, formatted("{:g}", light),
                       light == 0 || light == peak ? Graticule::kMainScale : Graticule::kScale});
  }
}

// Adds up to about `max_count` ticks, at round numbers of the chosen units.
void add_even_ticks(const Pane& pane, int max_count, std::vector<Tick>& ticks) {
  const Quantization codes = pane.channels.picture().encoding().quantization(0);
  const LevelUnits units = pane.options.units;
  const double whole = units == LevelUnits::millivolts ? kWhiteMillivolts : 100;
  const double wanted = whole * kLevelsShown / pane.options.gain / std::clamp(max_count, 2, 14);
  double step = std::pow(10, std::floor(std::log10(wanted)));
  step *= step >= wanted ? 1 : 2 * step >= wanted ? 2 : 5 * step >= wanted ? 5 : 10;

  const Deflection scale = level_scale(pane.options);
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
}

// Returns the ticks that are in view.
std::vector<Tick> ticks_of(const Pane& pane, int max_count) {
  const Colorimetry& colour = pane.channels.picture().encoding().colorimetry;
  const bool shows_light = pane.options.units == LevelUnits::light;
  std::vector<Tick> ticks;
  if (is_high_dynamic_range(colour.transfer))
    ticks.push_back({level_of(kReferenceWhite, colour),
                     shows_light ? formatted("{:g}", kReferenceWhite) : "",
                     Graticule::kReferenceWhite});
  (shows_light ? add_light_ticks : add_even_ticks)(pane, max_count, ticks);
  const Deflection scale = level_scale(pane.options);
  ticks.push_back({1, "", Graticule::kMainScale});
  for (const double limit : kPreferredLimits) ticks.push_back({limit, "", Graticule::kLimit});
  std::erase_if(ticks,
                [&](const Tick& tick) { return scale(tick.level) < 0 || scale(tick.level) >= 1; });
  return ticks;
}

const char* name_of(LevelUnits units) {
  return std::array{"%", "code", "mV", "cd/m2"}.at(static_cast<std::size_t>(units));
}

// Returns the part of a pane that is left after margins for the labels.
Region plot_area(const Pane& pane, int left_dots, int bottom_dots) {
  const Region& all = pane.region;
  const int dot = all.size.width < 100 || all.size.height < 60 ? 0 : pane.font_pixel_size();
  return {all.x + left_dots * dot,
          all.y + 16 * dot,
          {all.size.width - (left_dots + 6) * dot, all.size.height - (16 + bottom_dots) * dot}};
}

class WaveformDisplay final : public Display {
 public:
  WaveformDisplay(const Pane& pane, std::vector<Channel> channels)
      : channels_{std::move(channels)}, rows_{pane.rows} {
    const int dot = pane.font_pixel_size();
    const Region area = plot_area(pane, 36, 14);
    const Deflection fraction = level_scale(pane.options);
    y_scale_ = {-fraction.gain * area.size.height, (1 - fraction.offset) * area.size.height};
    const char* name = channels_[0] == Channel::red ? "RGB PARADE"
                       : channels_.size() > 1       ? "PARADE"
                                                    : "WAVEFORM";
    pane.draw_title(formatted("{} {}", name, name_of(pane.options.units)));
    for (const Tick& tick : ticks_of(pane, area.size.height / (14 * dot))) {
      const double y = area.y + y_scale_(tick.level) + kRoundingBias;
      pane.graticule.line({area.x - 2.0 * dot, y}, {area.right() - 1.0, y}, tick.colour,
                          tick.colour == Graticule::kLimit);
      pane.graticule.label(tick.label, {area.x - 4.0 * dot, y}, 1, dot);
    }

    const auto count = static_cast<int>(channels_.size());
    const int gap = area.size.width > 100 ? 4 * dot : 0;
    for (int i = 0; i < count; ++i) {
      const int width = (area.size.width + gap) / count - gap;
      const Region lane{area.x + i * (width + gap), area.y, {width, area.size.height}};
      const int samples = pane.channels.width_of(channels_[i]);
      const double pitch = pane.options.zoom * width / samples;
      const double start = pane.options.position / 100 * width * (1 - pane.options.zoom);
      std::vector<float>& xs = lane_xs_.emplace_back();
      for (int x = 0; x < samples; ++x) xs.push_back(static_cast<float>(start + (x + 0.5) * pitch));
      traces_.emplace_back(lane, count > 1 ? tint_of(channels_[i]) : kTraceTint,
                           pane.rows / std::min(pitch, 1.0) / 12 / pane.options.intensity);
      pane.graticule.label(name_of(channels_[i]), {lane.centre().x, area.bottom() + 7.0 * dot}, 0.5,
                           dot);
    }
  }

  void plot(ChannelReader& channels, int y, int line_weight) override {
    const double offset =
        kRoundingBias + dither_offset(-y_scale_.gain / channels.picture().scale(0).codes, y, rows_);
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      // Cb and Cr are drawn with their zero at 50%.
      const bool is_bipolar = channels_[i] == Channel::cb || channels_[i] == Channel::cr;
      const Positions ys = channels.read_positions(
          channels_[i], y, {y_scale_.gain, y_scale_(is_bipolar ? 0.5 : 0) + offset}, ys_);
      traces_[i].plot(Positions::of(lane_xs_[i]), ys, line_weight);
    }
  }

 private:
  // This keeps a level that falls exactly between two rows of pixels on one of them.
  static constexpr double kRoundingBias = 0.01;

  std::vector<Channel> channels_;
  int rows_;
  Deflection y_scale_;
  std::vector<std::vector<float>> lane_xs_;  // for each channel; they never change
};

class HistogramDisplay final : public Display {
 public:
  explicit HistogramDisplay(const Pane& pane) {
    const int dot = pane.font_pixel_size();
    const Region area = plot_area(pane, 18, 14);
    const Deflection fraction = level_scale(pane.options);
    x_scale_ = {fraction.gain * area.size.width, fraction.offset * area.size.width + 0.01};
    const double codes = pane.channels.picture().scale(0).codes;
    code_width_ = static_cast<int>(std::ceil(x_scale_.gain / codes));
    pane.draw_title(formatted("HISTOGRAM {}", name_of(pane.options.units)));
    for (const Tick& tick : ticks_of(pane, area.size.width / (36 * dot))) {
      const double x = area.x + x_scale_(tick.level);
      pane.graticule.line({x, 1.0 * area.y}, {x, area.bottom() + 1.0 * dot}, tick.colour,
                          tick.colour == Graticule::kLimit);
      pane.graticule.label(tick.label, {x, area.bottom() + 7.0 * dot}, 0.5, dot);
    }
    for (int i = 0; i < std::ssize(kShown); ++i) {
      const int height = area.size.height / static_cast<int>(kShown.size());
      const Region lane{area.x, area.y + i * height, {area.size.width, height}};
      traces_.emplace_back(lane, tint_of(kShown.at(i)), 8 / pane.options.intensity);
      pane.graticule.label(name_of(kShown.at(i)), {area.x - 3.0 * dot, lane.centre().y}, 1, dot);
      counts_.emplace_back(area.size.width + 2);
    }
  }

  void plot(ChannelReader& channels, int y, int /*stroke_weight*/) override {
    for (std::size_t i = 0; i < kShown.size(); ++i) {
      const Positions positions =
          channels.read_positions(kShown.at(i), y, {x_scale_.gain, x_scale_.offset + 1}, ys_);
      xs_.resize(positions.count);
      kernels_.resolve(xs_.data(), positions);
      const auto last = static_cast<float>(counts_[i].size() - 1);
      for (const float x : xs_) ++counts_[i][static_cast<std::size_t>(std::clamp(x, 0.0F, last))];
    }
  }

  // A bar's height is the square root of its count, so that a few samples show beside many.
  void render(std::byte* picture, int stride) override {
    for (std::size_t i = 0; i < kShown.size(); ++i) {
      const auto [width, height] = traces_[i].region().size;
      const std::span<const std::uint32_t> counts = std::span{counts_[i]}.subspan(1, width);
      // Each bar is widened to one code. Otherwise the gaps between codes would draw a false comb.
      const auto count_at = [&](int x) {
        const int first = std::max(x + 1 - code_width_, 0);
        return std::ranges::max(counts.subspan(first, x + 1 - first));
      };
      const double most = width > 0 ? std::ranges::max(counts) : 0;
      for (int x = 0; x < width; ++x) {
        if (const std::uint32_t count = count_at(x); count > 0)
          traces_[i].fill_column(x, height - 1 - 0.9 * height * std::sqrt(count / most));
      }
      std::ranges::fill(counts_[i], 0);
    }
    Display::render(picture, stride);
  }

 private:
  static constexpr std::array kShown{Channel::luma, Channel::red, Channel::green, Channel::blue};

  const ScopeKernels& kernels_ = kernels_of<ScopeKernels>();
  Deflection x_scale_;
  int code_width_ = 1;
  std::vector<std::vector<std::uint32_t>>
      counts_;  // the first and last bin take what is out of view
};

}  // namespace

std::unique_ptr<Display> make_waveform(const Pane& pane, std::vector<Channel> channels) {
  return std::make_unique<WaveformDisplay>(pane, std::move(channels));
}

std::unique_ptr<Display> make_histogram(const Pane& pane) {
  return std::make_unique<HistogramDisplay>(pane);
}

}  // namespace itu
