// The patterns of one flat colour, and the SDI check field.
#include <charconv>

#include "engine/base/error.hpp"
#include "engine/testsignal/patterns.hpp"

namespace itu::builders {
namespace {

// Parses a decimal such as -2 or 41.2545 exactly, which a double could not hold.
std::optional<Rational> parse_decimal(std::string_view text) {
  constexpr std::size_t kMaxDecimals = 9;
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::string_view decimals = text.substr(std::min(point + 1, text.size()));
  const std::string digits = std::string{text.substr(0, point)}.append(decimals);
  std::int64_t whole = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), whole);
  if (error != std::errc{} || end != digits.data() + digits.size() ||
      decimals.size() > kMaxDecimals || decimals.starts_with('-')) {
    return std::nullopt;
  }
  Rational value = whole;
  for (std::size_t i = 0; i < decimals.size(); ++i) value = value / 10;
  return value;
}

struct SolidColour {
  Vector3<Rational> values;
  bool in_percent = false;
};

SolidColour parse_colour(const std::string& colour) {
  std::string rest = colour + ",";
  std::erase(rest, ' ');
  SolidColour parsed{{}, rest.find('%') != std::string::npos};
  const std::string_view ending = parsed.in_percent ? "%," : ",";
  bool valid = true;
  for (Rational& value : parsed.values) {
    const std::size_t end = rest.find(ending);
    const std::optional<Rational> number = parse_decimal(std::string_view{rest}.substr(0, end));
    valid = valid && end != std::string::npos && number &&
            (parsed.in_percent ? number->abs() <= 200 : number->den() == 1);
    if (!valid) break;
    value = number.value_or(0);
    rest.erase(0, end + ending.size());
  }
  if (valid && rest.empty()) return parsed;
  throw Error{
      "The solid-color '{}' is not valid. Give R'G'B' from -200% to 200%, as in 75%,75%,0%, or the "
      "output's three codes, as in 674,176,543.",
      colour.substr(0, 80)};
}

CodeColour from_codes(Scene& scene, const Vector3<Rational>& codes) {
  const Encoding& encoding = scene.canvas.encoding;
  CodeColour colour{};
  for (int c = 0; c < 3 && encoding.layout.has(c); ++c) {
    const int depth = encoding.layout.depth(c);
    const int max_code = (1 << depth) - 1;
    if (codes[c] < 0 || codes[c] > max_code) {
      throw Error{
          "The codes of solid-color do not fit {}. Give codes from 0 to {}, or percentages.",
          encoding.layout.info().name, max_code};
    }
    colour[c] = static_cast<double>(codes[c]);
    const CodeLimits video = video_data_limits(encoding.colorimetry.range, depth);
    scene.allows_timing_codes =
        scene.allows_timing_codes || colour[c] < video.low || colour[c] > video.high;
  }
  if (scene.allows_timing_codes) {
    scene.warnings.emplace_back(
        "solid-color has a code that is reserved for timing references. It is written as given; "
        "keep it off SDI.");
  }
  return colour;
}

}  // namespace

void black(Scene& /*scene*/, const SignalOptions& /*options*/) {}

void white(Scene& scene, const SignalOptions& /*options*/) {
  scene.add_box(scene.all_rows(), {}, scene.canvas.grey(1));
}

void solid(Scene& scene, const SignalOptions& options) {
  const auto [v, in_percent] = parse_colour(options.solid_color);
  scene.add_box(
      scene.all_rows(), {},
      in_percent ? scene.canvas.rgb({v[0] / 100, v[1] / 100, v[2] / 100}) : from_codes(scene, v));
}

CodeColour use_foreground(Canvas& canvas, const SignalOptions& options) {
  const auto byte = [&](int shift) {
    return Rational{options.foreground_color >> shift & 0xff, 0xff};
  };
  CodeColour colour = canvas.rgb({byte(16), byte(8), byte(0)});
  const PixelLayout& layout = canvas.encoding.layout;
  if (layout.has(kAlpha) && byte(24) != 1) {
    canvas.has_transparency = true;
    colour.transparency = static_cast<double>((1 - byte(24)) * ((1 << layout.depth(kAlpha)) - 1));
  }
  return colour;
}

void solid_color(Scene& scene, const SignalOptions& options) {
  scene.add_box(scene.all_rows(), {}, use_foreground(scene.canvas, options));
}

// The words are the 10-bit codes of RP 198: equaliser stress above, and PLL stress below.
void checkfield(Scene& scene, const SignalOptions& /*options*/) {
  Canvas& canvas = scene.canvas;
  canvas.edges = Edges::hard;
  const auto words = [&](int luma, int chroma) {
    const Rational difference{chroma - 512, 896};
    return canvas.ycbcr({Rational{luma - 64, 876}, difference, difference});
  };
  const int half = canvas.size.height / 2;
  scene.add_box({0, half}, {}, words(0x198, 0x300));
  scene.add_box({half, canvas.size.height}, {}, words(0x110, 0x200));

  // One changed word in every other frame inverts the polarity of the serial link.
  const int first_line = canvas.field_of(0);
  const auto paint = [colour = words(0x190, 0x300)](CanvasRow& row, int, const RenderTime& time) {
    if (time.frame % 2 == 0) row.paint({-0.5, 0.5}, colour);
  };
  scene.layers.push_back({{first_line, first_line + 1}, paint, 1, true});

  const Encoding& encoding = canvas.encoding;
  if (encoding.layout.model() != ColourModel::ycbcr ||
      encoding.colorimetry.range != Range::limited) {
    scene.warnings.emplace_back(
        "The check field stresses SDI only as limited-range Y'CbCr. Ask for v210 or I422_10LE in "
        "the system's colorimetry.");
  }
}

}  // namespace itu::builders
