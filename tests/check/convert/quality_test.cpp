// The halfband filter, measured as an instrument would, and dither.
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "support/conversions.hpp"

namespace {

using namespace reference;

constexpr int kWidth = 128;
constexpr int kCentre = 64;
constexpr int kMiddle = 32768;
constexpr int kImpulse = 16384;

// The filter's response at every luma position, from one impulse in each row.
std::vector<double> impulse_response(bool down, const char* site) {
  Picture in = support::flat(down ? "Y444_16LE" : "I422_12LE", kWidth, 2, {});
  const int scale = down ? 1 : 16;
  std::ranges::fill(in.components[1].values, kMiddle / scale);
  for (int y = 0; y < 2; ++y)
    in.components[1].at(down ? kCentre + y : kCentre / 2, y) += kImpulse / scale;
  // The only 4:2:2 format of 16 bits is not the reference's, so it is read as Y210's words.
  support::Harness harness{itu::formatted("ituconvert chroma-filter=halfband {}-chroma-site={}",
                                          down ? "out" : "in", site),
                           support::caps(in.format.name, kWidth, 2, "colorimetry=bt709"),
                           down ? "video/x-raw,format=v216" : "video/x-raw,format=Y444_16LE"};
  const auto out = harness.push(support::to_buffer(in, harness.input_info()).get());
  EXPECT(out);
  std::vector<std::uint16_t> words(gst_buffer_get_size(out.get()) / 2);
  gst_buffer_extract(out.get(), 0, words.data(), 2 * words.size());
  std::vector<double> response(kWidth);
  for (int x = 0; x < kWidth; ++x) {
    const int word =
        down ? words.at((1 - x % 2) * 2 * kWidth + x / 2 * 4) : words.at(2 * kWidth + x);
    response[x] = (word - kMiddle) / static_cast<double>(down ? kImpulse : 2 * kImpulse);
  }
  return response;
}

double loss_db(const std::vector<double>& response, double frequency) {
  std::complex<double> sum;
  for (int x = 0; x < kWidth; ++x)
    sum += std::polar(1.0, 2 * std::numbers::pi * frequency * x) * response[x];
  return -20 * std::log10(std::abs(sum));
}

// The stricter, at each frequency, of BT.601's template and BT.709's. Frequencies are in luma's fs.
LOOP_TEST(convert, halfband_meets_the_template, 4) {
  const std::vector<double> response =
      impulse_response(index % 2 == 0, index < 2 ? "mpeg2" : "jpeg");
  EXPECT_NEAR(std::accumulate(response.begin(), response.end(), 0.0), 1, 1e-12);
  for (int step = 0; step <= 1000; ++step) {
    const double frequency = step / 2000.0;
    const double loss = loss_db(response, frequency);
    support::set_context(itu::formatted("{} dB at {}", loss, frequency));
    if (frequency <= 2.75 / 13.5) EXPECT_NEAR(loss, 0, frequency <= 0.2 ? 0.05 : 0.1);
    if (frequency >= 0.25) EXPECT(loss >= 6);
    if (frequency >= 4 / 13.5)
      EXPECT(loss >= 40 + 15 * std::min((frequency * 13.5 - 4) / 2.25, 1.0));
    if (frequency >= 0.37) EXPECT(loss >= 50);
  }
}

TEST(convert, halfband_keeps_flat_colours_and_straight_ramps_exact) {
  support::Random random{7};
  for (int round = 0; round < 60; ++round) {
    const Format& in = random.pick(formats());
    const Format& out = random.pick(formats());
    const int top = (1 << in.depth) - 1;
    const Picture picture =
        support::flat(in.name, support::usable_width(in, out, random.between(1, 80)), 5,
                      {random.between(0, top), random.between(0, top), random.between(0, top)});
    support::expect_exact(
        picture, out,
        {support::random_colour_spec(in, random), support::random_colour_spec(out, random), {}, {}},
        "chroma-filter=halfband");
  }
  Picture ramp = support::flat("v210", 120, 1, {502, 0, 512});
  for (int x = 0; x < 60; ++x) ramp.components[1].at(x, 0) = 200 + 10 * x;
  const Picture out =
      support::convert(ramp, "colorimetry=bt709", "Y444_10LE", "", "chroma-filter=halfband");
  for (int x = 16; x < 104; ++x) EXPECT_EQ(out.components[1].at(x, 0), 200 + 5 * x);
}

TEST(convert, dither_picks_a_neighbouring_code_and_spares_whole_values) {
  support::Random random{9};
  std::size_t moved = 0;
  for (int round = 0; round < 150; ++round) {
    const Format& in = random.pick(formats());
    const Format& out = random.pick(formats());
    const ConversionSpec job{
        support::random_colour_spec(in, random), support::random_colour_spec(out, random), {}, {}};
    const Picture picture =
        support::noise(in, support::usable_width(in, out, random.between(1, 90)), 8, random);
    const Picture got = support::convert(picture, out.name, job, "dither=bayer");
    const Picture rounded = convert(picture, out, job);
    const auto real = unrounded(picture, out, job);
    EXPECT(got.components[3] == rounded.components[3]);
    for (int c = 0; c < 3; ++c) {
      for (std::size_t i = 0; i < real[c].values.size(); ++i) {
        if (got.components[c].values[i] == rounded.components[c].values[i]) continue;
        EXPECT_NEAR(got.components[c].values[i], real[c].values[i], 0.995);
        ++moved;
      }
    }
  }
  EXPECT(moved > 0);
}

TEST(convert, dither_keeps_the_mean_in_each_field) {
  for (int code = 400; code < 404; ++code) {
    const Picture out = support::convert(support::flat("v210", 48, 16, {code, 512, 512}),
                                         "colorimetry=bt709,interlace-mode=interleaved", "UYVY", "",
                                         "dither=bayer");
    std::array<int, 2> sums{};
    for (int i = 0; i < 48 * 16; ++i) sums.at(i / 48 % 2) += out.components[0].values[i];
    EXPECT_EQ(sums, {code * 96, code * 96});
  }
}

}  // namespace
