// Helpers that run one picture through ituconvert.
#pragma once

#include "support/harness.hpp"
#include "support/pictures.hpp"
#include "support/test.hpp"

namespace support {

inline reference::Picture convert(const reference::Picture& in, const std::string& in_fields,
                                  std::string_view out_format, const std::string& out_fields,
                                  const std::string& properties = "") {
  const std::string in_caps = caps(in.format.name, in.width(), in.height(), in_fields);
  const std::string out_caps =
      formatted("video/x-raw,format={}{}{}", out_format, out_fields.empty() ? "" : ",", out_fields);
  set_context(in_caps + " to " + out_caps + " " + properties);
  return Harness{"ituconvert " + properties, in_caps, out_caps}.convert(in);
}

// The caps get the colour tags of `spec`. Its rows must be progressive or interleaved.
inline reference::Picture convert(const reference::Picture& in, std::string_view out_format,
                                  const reference::ConversionSpec& spec,
                                  const std::string& properties = "") {
  const char* scan =
      spec.lines == reference::RowStructure::interleaved ? ",interlace-mode=interleaved" : "";
  return convert(in, colour_fields(spec.in) + scan, out_format, colour_fields(spec.out),
                 properties);
}

inline void expect_exact(const reference::Picture& in, const reference::Format& out,
                         const reference::ConversionSpec& spec,
                         const std::string& properties = "") {
  EXPECT_PICTURE(convert(in, out.name, spec, properties), reference::convert(in, out, spec), 0);
}

// Expects less than one code from the unrounded value, which is more than within one of the
// rounded.
inline void expect_within_a_code(const reference::Picture& got,
                                 const std::array<reference::Array2<double>, 3>& real,
                                 const reference::Colour& colour) {
  const double low = clip_to_video_data(0, colour, got.format.depth);
  const double high = clip_to_video_data(1 << 16, colour, got.format.depth);
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < real[c].values.size(); ++i)
      EXPECT_NEAR(got.components[c].values[i], std::clamp(real[c].values[i], low, high), 0.99);
  }
}

// Converts one flat colour, and returns its codes.
inline std::array<int, 3> convert_colour(std::array<int, 3> codes, std::string_view in_format,
                                         const std::string& in_colorimetry,
                                         std::string_view out_format,
                                         const std::string& out_colorimetry,
                                         const std::string& properties = "") {
  return first_pixel(convert(flat(in_format, 6, 2, codes), "colorimetry=" + in_colorimetry,
                             out_format, "colorimetry=" + out_colorimetry, properties));
}

}  // namespace support
