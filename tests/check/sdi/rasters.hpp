// Caps and pictures for the tests of the digital raster and the analogue waveform.
#pragma once

#include "reference/raster.hpp"
#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace raster_test {

using namespace reference;
using support::Buffers;
using support::Owned;
using support::Pictures;
using support::StreamHarness;
using Dump = std::vector<std::uint8_t>;

inline std::string caps_of(const Raster& system, std::string_view format = "I422_10LE") {
  const std::string_view nick = system.nick;
  const char* scan = system.second_field_from == 0 ? ""
                     : nick.find("psf") != std::string_view::npos
                         ? ",interlace-mode=interleaved,segmented-frame=true"
                         : ",interlace-mode=interleaved";
  return support::caps(format, system.width, system.height,
                       itu::formatted("framerate={}/{}{}", system.rate_n, system.rate_d, scan));
}

// Returns pictures of random codes from 4 to 1019, which are all that a raster can carry.
inline Pictures noise(const Raster& system, int count, unsigned seed = 1) {
  Pictures frames(count, Picture{format("I422_10LE"), system.width, system.height});
  for (Picture& frame : frames) {
    for (Array2<int>& component : frame.components) {
      for (int& code : component.values)
        code = 4 + ((seed = seed * 1664525 + 1013904223) >> 8) % 1016;
    }
  }
  return frames;
}

inline Picture flat(const Raster& system, std::array<int, 3> codes) {
  return support::flat("I422_10LE", system.width, system.height, codes);
}

}  // namespace raster_test
