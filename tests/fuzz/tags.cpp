// Fuzzes the parsers of the strings in caps and properties: colorimetry, chroma site and timecode.
#include "elements/caps/colour_tags.hpp"
#include "engine/base/error.hpp"
#include "engine/standard/timecode.hpp"
#include "fuzz/fuzz.hpp"

void fuzz::run(Input input) {
  using namespace itu;
  const PixelLayout layout{
      std::array{GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_RGB, GST_VIDEO_FORMAT_GRAY8}.at(
          input.below(3))};
  const Size size{720, input.below(2) == 0 ? 576 : 1080};
  const std::span site_bytes = input.bytes(input.below(24));
  const std::span bytes = input.bytes(200);
  const std::string site{site_bytes.begin(), site_bytes.end()};
  const std::string string{bytes.begin(), bytes.end()};
  if (const std::optional<Timecode> label = Timecode::parse(string))
    static_cast<void>(TimecodeCounter{{30000, 1001}, true}.count_of(*label));
  ColourTags tags;
  try {
    tags = parse_colour_tags(string.c_str(), site.empty() ? nullptr : site.c_str());
  } catch (const Error&) {
    return;
  }
  // A colorimetry that we write must parse back to the same value.
  const Colorimetry read = resolve_colour(layout, size, tags, {}).encoding.colorimetry;
  require(stated_colorimetry(parse_colour_tags(colorimetry_field(read, size).c_str(), nullptr),
                             size) == read);
}
