// What the tests of ituscale share.
#pragma once

#include "support/conversions.hpp"

namespace scaling {

inline std::string output_caps(std::string_view format, int width, int height,
                               const std::string& more = "") {
  return itu::formatted("video/x-raw,format={},width={},height={}{}{}", format, width, height,
                        more.empty() ? "" : ",", more);
}

// Scales the whole picture to the whole output.
inline reference::Picture stretch(const reference::Picture& in, std::string_view format, int width,
                                  int height, const reference::ConversionSpec& spec,
                                  const std::string& properties = "") {
  const char* scan =
      spec.lines == reference::RowStructure::interleaved ? ",interlace-mode=interleaved" : "";
  const std::string from = support::caps(in.format.name, in.width(), in.height(),
                                         support::colour_fields(spec.in) + scan);
  const std::string to = output_caps(format, width, height, support::colour_fields(spec.out));
  support::set_context(itu::formatted("{} to {} {}", from, to, properties));
  return support::Harness{"ituscale add-borders=false " + properties, from, to}.convert(in);
}

inline constexpr reference::ColourSpec kBt709{{reference::kLimited, reference::kMatrix709, 5, 1},
                                              {}};

}  // namespace scaling
