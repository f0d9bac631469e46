#include "support/pictures.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/base/text.hpp"

namespace support {

using namespace reference;

int usable_width(const Format& in, const Format& out, int width) {
  return (in.name == "UYVP" || out.name == "UYVP") && width % 8 == 3 ? width + 2 : width;
}

Picture noise(const Format& format, int width, int height, Random& random) {
  Picture picture{format, width, height};
  const int top = (1 << format.depth) - 1;
  const std::array special{0, top, top / 2 + 1, top / 2 + 1};
  for (Array2<int>& component : picture.components) {
    for (int& code : component.values) {
      code = random.between(0, 2) == 0 ? random.pick(special) : random.between(0, top);
    }
  }
  return picture;
}

Picture scene(const Format& format, int width, int height, const Colour& colour) {
  Picture picture{format, width, height};
  Random random{1};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      Triple<double> rgb{};
      for (int c = 0; c < 3; ++c) {
        rgb[c] = 0.5 + 0.45 * std::sin(x / (90.0 + 37 * c) + c) * std::cos(y / (140.0 - 29 * c)) +
                 random.between(-1000, 1000) * 2e-5;
      }
      const Triple<double> codes = rgb_to_codes(rgb, colour, format.depth);
      for (int c = 0; c < 3 && format.has(c); ++c) {
        picture.components[c].at(c == 0 ? x : x / format.across, c == 0 ? y : y / format.down) =
            static_cast<int>(std::lround(codes[c]));
      }
    }
  }
  return picture;
}

Picture flat(std::string_view format, int width, int height, std::array<int, 3> codes) {
  Picture picture{reference::format(format), width, height};
  for (int c = 0; c < 3; ++c) std::ranges::fill(picture.components[c].values, codes[c]);
  return picture;
}

std::array<int, 3> first_pixel(const Picture& picture) {
  return {picture.components[0].at(0, 0), picture.components[1].at(0, 0),
          picture.components[2].at(0, 0)};
}

ColourSpec random_colour_spec(const Format& format, Random& random) {
  ColourSpec spec;
  spec.colour.range = random.between(kFull, kLimited);
  spec.colour.matrix = format.model() == Model::rgb ? kRgb : random.between(kFcc, kMatrix2020);
  const bool always_cosited = !spec.colour.is_full() && format.across == 2 && format.down == 1;
  if (!always_cosited) spec.site = {random.coin(), random.coin()};
  return spec;
}

Difference difference(const Picture& got, const Picture& wanted) {
  Difference found;
  for (int c = 0; c < 4; ++c) {
    const Array2<int>& have = got.components[c];
    const Array2<int>& want = wanted.components[c];
    if (have.width != want.width || have.height != want.height)
      throw std::runtime_error{"sizes differ"};
    found.samples += want.values.size();
    for (std::size_t i = 0; i < want.values.size(); ++i) {
      const int error = std::abs(have.values[i] - want.values[i]);
      found.differing += error != 0 ? 1 : 0;
      if (error <= found.largest) continue;
      found.largest = error;
      found.worst = itu::formatted("component {} at {},{} is {}, not {}", c, i % want.width,
                                   i / want.width, have.values[i], want.values[i]);
    }
  }
  return found;
}

}  // namespace support
