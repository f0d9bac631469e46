// Arranges the displays, feeds them with rows, and holds the helpers that they share.
#include "engine/scope/scope.hpp"

#include <cstring>

#include "engine/base/text.hpp"

namespace itu {

int Pane::font_pixel_size() const {
  return std::max(std::min((region.size.height + 150) / 360, (region.size.width + 250) / 600), 1);
}

void Pane::draw_title(std::string_view name) const {
  std::string title{name};
  const unsigned line = std::min<unsigned>(options.line, channels.picture().size().height);
  if (options.gain != 1) title += formatted("  GAIN {:g}", options.gain);
  if (options.zoom != 1) title += formatted("  ZOOM {:g}", options.zoom);
  if (line != 0) title += formatted("  LINE {}", line);
  graticule.set_clip(region);
  graticule.label(title, {region.x + 4.0 * font_pixel_size(), region.y + 7.0 * font_pixel_size()},
                  0, font_pixel_size());
}

double dither_offset(double pixels_per_code, int phase, int rows) {
  // The spread stops at three pixels, because at high gain the user wants to see each code.
  return rows == 1 || pixels_per_code < 1.5 ? 0
                                            : (phase % 3 - 1) * std::min(pixels_per_code, 3.0) / 3;
}

Rgb tint_of(Channel channel) {
  constexpr std::array<Rgb, 6> kTints{0xe0e8e0, 0x50a0ff, 0xff6880, 0xff4838, kTraceTint, 0x4884ff};
  return kTints.at(static_cast<std::size_t>(channel));
}

Scope::Scope(ChannelReader& channels, Size out, const ScopeOptions& options)
    : channels_{channels}, rows_{0, channels.picture().size().height}, graticule_{out} {
  if (options.line > 0) {
    rows_.end = static_cast<int>(std::min<unsigned>(options.line, rows_.end));
    rows_.first = rows_.end - 1;
  }
  if (options.display != DisplayType::quad) {
    add(options.display, {0, 0, out}, options);
    return;
  }
  using enum DisplayType;
  const Size half{out.width / 2, out.height / 2};
  add(waveform, {0, 0, half}, options);
  add(vectorscope, {half.width, 0, half}, options);
  add(rgb_parade, {0, half.height, half}, options);
  add(gamut, {half.width, half.height, half}, options);
}

void Scope::add(DisplayType choice, const Region& region, const ScopeOptions& options) {
  using enum Channel;
  const Pane pane{graticule_, region, channels_, options, rows_.end - rows_.first};
  switch (choice) {
    case DisplayType::parade:
      return displays_.push_back(make_waveform(pane, {luma, cb, cr}));
    case DisplayType::rgb_parade:
      return displays_.push_back(make_waveform(pane, {red, green, blue}));
    case DisplayType::vectorscope:
      return displays_.push_back(make_vectorscope(pane));
    case DisplayType::gamut:
      return displays_.push_back(make_gamut_display(pane));
    case DisplayType::histogram:
      return displays_.push_back(make_histogram(pane));
    default:
      return displays_.push_back(make_waveform(pane, {luma}));
  }
}

void Scope::draw(const SourcePlanes& picture, const TargetPlanes& out) {
  // Every sample is plotted. The lines between samples are faint, so they are drawn for only a few
  // rows, with the weight of all rows.
  constexpr int kRowsWithLines = 16;
  const int step = ceil_div(rows_.end - rows_.first, kRowsWithLines);
  channels_.start(picture);
  for (int y = rows_.first; y < rows_.end; ++y) {
    for (const auto& display : displays_)
      display->plot(channels_, y, y % step == step / 2 ? step : 0);
  }
  for (int y = 0; y < graticule_.size().height; ++y)
    std::memcpy(out.row(0, y), graticule_.row(y), graticule_.size().width * sizeof(Rgb));
  for (const auto& display : displays_) display->render(out.data[0], out.stride[0]);
}

}  // namespace itu
