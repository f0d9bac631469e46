// Tests the picture in the analogue waveform: its levels, its position and its filters.
#include <complex>
#include <numbers>

#include "check/sdi/oscilloscope.hpp"

namespace {

using namespace raster_test;

TEST(analogue, levels_follow_the_codes_in_every_form) {
  const Raster& system = raster("720p60");
  const Picture red = flat(system, {250, 409, 960});
  const std::array wanted{(250 - 64) * 700 / 876.0, (409 - 512) * 700 / 896.0, 350.0};
  const Oscilloscope plain{system, red, 1};
  const Oscilloscope words{system, red, 2, "sync-on=y", ",format=S16LE"};
  const Oscilloscope bytes{system, red, 1, "", ",format=U8"};
  const Oscilloscope rgb{system, red, 1, "sync-on=y", ",components=RGB"};
  for (int c = 0; c < 3; ++c) {
    EXPECT_EQ(plain.level(100, 700, c), static_cast<float>(wanted.at(c)));
    EXPECT_EQ(words.level<std::int16_t>(100, 700, c), std::round(32 * wanted.at(c)));
    EXPECT_EQ(words.level<std::int16_t>(100, -20, c), c == 0 ? -9600 : 0);
    EXPECT_EQ(bytes.level<std::uint8_t>(100, 700, c), std::round(80 + wanted.at(c) / 5));
    EXPECT_EQ(bytes.level<std::uint8_t>(100, -20, c), 20);
    EXPECT_NEAR(rgb.level(100, 700, c), c == 0 ? 700 : 0, 0.8);
    EXPECT_EQ(rgb.level(100, 20, c), c == 1 ? 300 : 0);
  }
}

LOOP_TEST(analogue, each_sample_has_its_place, 3) {
  const Raster& system = raster(std::array{"483p59.94", "1035i60", "1080psf25"}.at(index));
  const int start = index == 0 ? 122 : 192;
  const Picture picture = noise(system, 1)[0];
  const Oscilloscope scope{system, picture, 1};
  for (const int row : {0, 1, 100, system.height - 1}) {
    const int line = system.line_of(row);
    for (int x = 10; x < system.width - 10; x += 2) {
      EXPECT_NEAR(scope.level(line, start + x),
                  (picture.components[0].at(x, row) - 64) * 700 / 876.0, 1e-4);
      EXPECT_NEAR(scope.level(line, start + x, 2),
                  (picture.components[2].at(x / 2, row) - 512) * 700 / 896.0, 1e-4);
    }
  }
}

// The frequency response comes from the impulse response. Frequencies are fractions of the
// component's own sampling rate.
LOOP_TEST(analogue, the_filters_meet_the_templates, 4) {
  const Raster& system = raster("576p50");
  const int oversample = std::array{1, 2, 3, 8}.at(index);
  Picture picture = flat(system, {64, 512, 512});
  picture.components[0].at(300, 55) = 940;
  picture.components[1].at(150, 55) = 960;
  const Oscilloscope scope{system, picture, oversample};
  for (int c = oversample == 1 ? 1 : 0; c < 2; ++c) {
    const int factor = oversample * (c + 1);
    for (int thousandths = 0; thousandths <= 500 * factor; thousandths += 4) {
      const double frequency = thousandths / 1000.0;
      std::complex<double> sum;
      for (int i = -20 * factor; i <= 20 * factor; ++i) {
        sum += scope.sample(scope.index_of(100, 132 + 300) + i, c) *
               std::polar(1.0, 2 * std::numbers::pi * frequency * i / factor);
      }
      support::set_context(itu::formatted("component {} at {}", c, frequency));
      const double decibels = 20 * std::log10(std::abs(sum) / factor / (c == 0 ? 700 : 350));
      if (frequency <= (c == 0 ? 11.5 : 11) / 27) EXPECT_NEAR(decibels, 0, 0.05);
      if (frequency >= 0.5) EXPECT(decibels <= (c == 0 ? -12 : -6));
      if (frequency >= 16.0 / 27) EXPECT(decibels <= -40);
      if (frequency >= 0.73) EXPECT(decibels <= -50);
      EXPECT_NEAR(sum.imag(), 0, 1e-3 * factor * 350);  // The filter adds no delay.
    }
  }
}

}  // namespace
