// Makes random test cases from a seed, in every sampling and scan, for the meter and the legalizer.
#pragma once

#include <numeric>

#include "reference/levels.hpp"
#include "support/conversions.hpp"

namespace level_test {

using namespace support;
using namespace reference;

enum class Content { noise, edges, dots, overdriven };

inline Picture picture_of(Content content, const Format& kind, int width, int height,
                          const Colour& colour, Random& random) {
  if (content == Content::noise) return noise(kind, width, height, random);
  Picture picture = scene(kind, width, height, colour);
  const int top = (1 << kind.depth) - 1;
  // The corners of the colour cube are legal, until chroma is interpolated between them.
  std::vector<Triple<double>> corners(16);
  for (Triple<double>& corner : corners) {
    corner = rgb_to_codes<double>({1.0 * random.coin(), 1.0 * random.coin(), 1.0 * random.coin()},
                                  colour, kind.depth);
  }
  const int cell = random.between(1, 9);
  for (int c = 0; c < 3 && kind.has(c); ++c) {
    Array2<int>& plane = picture.components[c];
    for (int y = 0; y < plane.height; ++y) {
      for (int x = 0; x < plane.width; ++x) {
        int& code = plane.at(x, y);
        const int place =
            x * (c > 0 ? kind.across : 1) / cell + 5 * (y * (c > 0 ? kind.down : 1) / cell);
        if (content == Content::edges) code = static_cast<int>(corners[place % 16][c]);
        if (content == Content::dots && random.between(0, 150) == 0) code = random.between(0, top);
        if (content == Content::overdriven) code = top / 2 + (code - top / 2) * 3 + x * top / 400;
        code = std::clamp(code, 0, top);
      }
    }
  }
  return picture;
}

struct Trial {
  Trial(const Format& kind, unsigned seed)
      : random{seed}, side{random_colour_spec(kind, random)}, picture{kind, 1, 1} {
    // The wide pictures end near the end of a strip, which is the most that a kernel takes.
    const int width = usable_width(
        kind, kind, seed % 16 == 5 ? random.between(1012, 1072) : random.between(1, 90));
    const int height = random.between(1, 28);
    lines = static_cast<RowStructure>(random.between(0, 3));
    picture = picture_of(static_cast<Content>(seed % 4), kind, width, height, side.colour, random);
    const bool is_field = lines >= RowStructure::top_field;
    const char* mode = is_field                             ? "alternate"
                       : lines == RowStructure::interleaved ? "interleaved"
                                                            : "progressive";
    input = caps(kind.name, width, is_field ? 2 * height : height,
                 itu::formatted("{},interlace-mode={}", colour_fields(side), mode));
    if (is_field)
      flags = lines == RowStructure::top_field ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD
                                               : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD;

    const int step = 1 << (kind.depth - 8);
    const auto code = [&](int percent) { return ((219 * percent + 1600) * step + 50) / 100; };
    const int choice = random.between(0, 2);
    limits = std::array{Limits{5 * step, 246 * step, 5 * step, 246 * step},
                        Limits{16 * step, 235 * step, 16 * step, 235 * step},
                        Limits{code(-1), code(103), code(-5), code(105)}}[choice];
    properties =
        itu::formatted(" limits={} n-threads={}", std::array{"r103", "nominal", "custom"}[choice],
                       random.between(1, 3));
    set_context(itu::formatted("seed {} {}{} flags {}", seed, input, properties, flags));
  }

  [[nodiscard]] Array2<int> illegal(const Picture& any) const {
    return outside(levels(any, side, lines, Smoothing::none), limits);
  }

  Random random;
  ColourSpec side;
  Picture picture;
  RowStructure lines{};
  Limits limits{};
  unsigned flags = 0;
  std::string input;
  std::string properties;
};

inline int total(const Array2<int>& marks) {
  return std::accumulate(marks.values.begin(), marks.values.end(), 0);
}

// Returns the message that itumeter posts for one picture.
inline MessageFields metered(const Picture& picture, const std::string& properties = "",
                             const std::string& fields = "colorimetry=bt709") {
  Harness harness{"itumeter " + properties,
                  caps(picture.format.name, picture.width(), picture.height(), fields)};
  EXPECT_PICTURE(harness.convert(picture), picture, 0);
  return harness.bus().named("itumeter").at(0);
}

}  // namespace level_test
