#include "engine/scope/scope.hpp"

#include <cstring>

#include "engine/base/error.hpp"

namespace itu {

int Bay::dot() const {
  return std::max(std::min((region.size.height + 150) / 360, (region.size.width + 250) / 600), 1);
}

void Bay::title(std::string_view name) const {
  std::string more;
  if (options.gain != 1) more += formatted("  GAIN {:g}", options.gain);
  if (options.zoom != 1) more += formatted("  ZOOM {:g}", options.zoom);
  if (options.line != 0)
    more +=
        formatted("  LINE {}", std::min<unsigned>(options.line, channels.picture().size().height));
  face.confine(region);
  face.label(formatted("{}{}", name, more), {region.x + 4.0 * dot(), region.y + 7.0 * dot()}, 0,
             dot());
}

double spread_for(double pixels_a_code, int turn, int rows) {
  // Under more gain, the viewer wants to see the codes apart.
  return rows == 1 || pixels_a_code < 1.5 ? 0 : (turn % 3 - 1) * std::min(pixels_a_code, 3.0) / 3;
}

Rgb tint_of(Channel channel) {
  constexpr std::array<Rgb, 6> kTints{0xe0e8e0, 0x50a0ff, 0xff6880, 0xff4838, kTraceTint, 0x4884ff};
  return kTints.at(static_cast<std::size_t>(channel));
}

Scope::Scope(ChannelReader& channels, Size out, const ScopeOptions& options)
    : channels_{channels}, rows_{0, channels.picture().size().height}, face_{out} {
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
  int place = 0;
  for (const DisplayType choice : {waveform, vectorscope, rgb_parade, gamut}) {
    add(choice, {place % 2 * half.width, place / 2 * half.height, half}, options);
    ++place;
  }
}

void Scope::add(DisplayType choice, const Region& region, const ScopeOptions& options) {
  using enum Channel;
  const Bay bay{face_, region, channels_, options, rows_.end - rows_.first};
  switch (choice) {
    case DisplayType::parade:
      return displays_.push_back(make_waveform(bay, {luma, cb, cr}));
    case DisplayType::rgb_parade:
      return displays_.push_back(make_waveform(bay, {red, green, blue}));
    case DisplayType::vectorscope:
      return displays_.push_back(make_vectorscope(bay));
    case DisplayType::gamut:
      return displays_.push_back(make_diamonds(bay));
    case DisplayType::histogram:
      return displays_.push_back(make_histogram(bay));
    default:
      return displays_.push_back(make_waveform(bay, {luma}));
  }
}

void Scope::draw(const SourcePlanes& picture, const TargetPlanes& out) {
  // Every sample is plotted. The lines between them are faint, so a few rows stand for all.
  constexpr int kStrokedRows = 16;
  const int step = ceil_div(rows_.end - rows_.first, kStrokedRows);
  channels_.start(picture);
  for (int y = rows_.first; y < rows_.end; ++y) {
    for (const auto& display : displays_)
      display->plot(channels_, y, y % step == step / 2 ? step : 0);
  }
  for (int y = 0; y < face_.size().height; ++y)
    std::memcpy(out.row(0, y), face_.row(y), face_.size().width * sizeof(Rgb));
  for (const auto& display : displays_) display->show(out.data[0], out.stride[0]);
}

}  // namespace itu
