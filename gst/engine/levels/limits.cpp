// Turns the chosen limits into levels. EBU R 103's own codes are in standard/signal_limits.hpp.
#include "engine/levels/limits.hpp"

#include <cmath>

#include "engine/base/error.hpp"
#include "engine/standard/signal_limits.hpp"

namespace itu {

std::string_view nick_of(LimitsChoice choice) {
  constexpr std::array<std::string_view, 3> kNicks{"r103", "nominal", "custom"};
  return kNicks.at(static_cast<std::size_t>(choice));
}

LevelBounds LimitSettings::bounds(int depth) const {
  if (limits != LimitsChoice::custom) {
    const auto [low, high] =
        limits == LimitsChoice::r103 ? preferred_limits(depth) : nominal_limits(depth);
    const LevelSpan span{low, high};
    return {span, span, span, span};
  }
  const auto level = [codes =
                          quantization(Range::limited, Swing::unipolar, depth)](double percent) {
    const Rational signal{std::llround(percent * 1e6), 100'000'000};
    return static_cast<Level>((codes.scale * signal + codes.offset).round());
  };
  const LevelSpan rgb{level(rgb_min), level(rgb_max)};
  const LevelBounds bounds{LevelSpan{level(luma_min), level(luma_max)}, rgb, rgb, rgb};
  const LevelSpan grey = grey_limits(bounds).intersected_with({level(0), level(100)});
  if (grey.high - grey.low < level(10) - level(0)) {
    throw Error{
        "The custom limits leave less than 10% of the range from black to white legal. Lower "
        "rgb-min and luma-min, or raise rgb-max and luma-max."};
  }
  return bounds;
}

}  // namespace itu
