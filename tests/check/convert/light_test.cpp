// Conversions through light, against double precision.
#include <cmath>

#include "support/conversions.hpp"

namespace {

using namespace reference;
using support::convert_colour;
using support::Random;

std::string mode(Light light) {
  return light == Light::scene ? "primaries-mode=scene" : "primaries-mode=display";
}

void expect_close(const Picture& in, const Format& out, const ConversionSpec& job,
                  const std::string& properties) {
  const Picture got =
      support::convert(in, out.name, job, mode(job.light.value()) + " " + properties);
  support::expect_within_a_code(got, unrounded(in, out, job), job.out.colour);
}

// Noise with a band of near-black rows, where the curves are steepest.
Picture noise_and_shadows(const Format& kind, const Colour& colour, int width, int height,
                          Random& random) {
  Picture picture = support::noise(kind, width, height, random);
  const Triple<double> black = rgb_to_codes<double>({0, 0, 0}, colour, kind.depth);
  for (int c = 0; c < 3; ++c) {
    std::vector<int>& codes = picture.components[c].values;
    for (std::size_t i = 0; i < codes.size() / 3; ++i) {
      codes[i] = std::max(static_cast<int>(black[c]) + random.between(-6, 6), 0);
    }
  }
  return picture;
}

ConversionSpec random_light_job(const Format& in, const Format& out, Random& random) {
  return {support::random_colour_spec(in, random), support::random_colour_spec(out, random),
          random.coin() ? RowStructure::interleaved : RowStructure::progressive,
          random.coin() ? Light::scene : Light::display};
}

LOOP_TEST(convert, any_primaries_go_to_any_other_within_a_code, 12) {
  Random random{static_cast<unsigned>(index)};
  for (int to = 1; to <= 12; ++to) {
    const int from = index + 1;
    if (from == to || from * to == 20) continue;
    for (int round = 0; round < 6; ++round) {
      const Format& in = random.pick(formats());
      const Format& out = random.pick(formats());
      ConversionSpec job = random_light_job(in, out, random);
      job.in.colour.primaries = from;
      job.out.colour.primaries = to;
      expect_close(
          noise_and_shadows(in, job.in.colour,
                            support::usable_width(in, out, random.between(200, 300)), 9, random),
          out, job, "");
    }
  }
}

LOOP_TEST(convert, any_curve_goes_to_any_other_within_a_code, 14) {
  const std::array transfers{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 16};
  const std::array names{"RGB", "r210", "ARGB64", "Y444", "Y444_10LE", "Y444_16LE"};
  Random random{static_cast<unsigned>(index)};
  for (const int to : transfers) {
    const Format& in = format(random.pick(names));
    const Format& out = format(random.pick(names));
    ConversionSpec job = random_light_job(in, out, random);
    job.in.colour.transfer = transfers.at(index);
    job.out.colour.transfer = to;
    job.out.colour.primaries = 7;
    expect_close(noise_and_shadows(in, job.in.colour, 300, 9, random), out, job,
                 "transfer-mode=convert");
  }
}

// Colours of the narrow gamut's edge, coded in the wide one, come back near zero by cancellation.
TEST(convert, the_edge_of_the_gamut_is_within_a_code) {
  Random random{3};
  for (const int wide : {7, 3, 4, 9}) {
    const Colour source{kFull, kRgb, 5, wide};
    const Colour target{kLimited, kRgb, 5, 1};
    const LightConversion back{target, source, Light::display};
    Picture in{format("ARGB64"), 1024, 48};
    for (std::size_t i = 0; i < in.components[0].values.size(); ++i) {
      Triple<double> edge{random.between(0, 999) / 999.0, random.between(0, 999) / 999.0,
                          random.between(0, 999) / 999.0};
      edge.at(i % 3) = 0;
      const Triple<double> codes = rgb_to_codes(back(edge), source, 16);
      for (int c = 0; c < 3; ++c)
        in.components[c].values[i] = clip_to_video_data(std::lround(codes[c]), source, 16);
    }
    for (const char* out : {"RGB", "GBR_10LE", "GBR_12LE", "ARGB64"}) {
      expect_close(in, format(out), {{source, {}}, {target, {}}, {}, Light::display}, "");
    }
  }
}

TEST(convert, greys_stay_exactly_as_they_are) {
  Random random{4};
  for (int round = 0; round < 120; ++round) {
    const Format& in = random.pick(formats());
    const Format& out = random.pick(formats());
    ConversionSpec job = random_light_job(in, out, random);
    Picture greys = support::noise(in, 300, 4, random);
    for (const int c : {1, 2}) {
      std::ranges::fill(greys.components[c].values, 1 << (in.depth - 1));
      if (in.model() == Model::rgb) greys.components[c] = greys.components[0];
    }
    job.in.colour.primaries = random.pick(std::array{2, 3, 4, 6, 7, 9, 10});
    const std::string properties = mode(job.light.value());
    job.light.reset();
    // No repacking, which would skip the clip to video data.
    if (in.model() == out.model())
      job.out.colour.range = job.in.colour.is_full() ? kLimited : kFull;
    job.out.site = {};
    support::expect_exact(greys, out, job, properties);
  }
}

TEST(convert, the_709_curve_has_two_meanings) {
  const auto light = [](const char* from, const char* properties) {
    const int half = 16 * 256 + 219 * 128;
    return convert_colour({half, half, half}, "ARGB64", from, "ARGB64", "1:1:1:1", properties)[0] /
           65535.0;
  };
  EXPECT_NEAR(light("bt709", ""), 0.1895, 1e-4);
  EXPECT_NEAR(light("bt709", "primaries-mode=display"), 0.1895, 1e-4);
  EXPECT_NEAR(light("bt709", "primaries-mode=scene"), 0.2596, 1e-4);
  EXPECT_NEAR(light("2:1:7:1", ""), 0.2140, 1e-4);
}

TEST(convert, auto_converts_only_what_broadcast_practice_does) {
  const std::array<int, 3> green{64, 721, 64};
  for (const char* from : {"2:1:16:3", "2:1:16:4", "2:1:6:5", "2:1:7:1", "2:1:8:3"}) {
    EXPECT_EQ(convert_colour(green, "r210", from, "r210", "2:1:5:1"), green);
  }
  // 75% green lies at R' = -20%, below the lowest code.
  EXPECT_EQ(
      convert_colour(green, "r210", "2:1:16:3", "r210", "2:1:5:1", "primaries-mode=display")[0], 4);
  EXPECT_EQ(convert_colour({914, 64, 64}, "r210", "2:1:5:1", "r210", "2:1:13:7"), {764, 343, 217});
  EXPECT_EQ(convert_colour({914, 64, 64}, "r210", "2:1:7:1", "r210", "2:1:13:7"), {764, 343, 217});
  EXPECT_EQ(convert_colour(green, "r210", "2:1:5:1", "r210", "2:1:13:7", "primaries-mode=none"),
            green);
  EXPECT_EQ(
      convert_colour({128, 128, 128}, "RGB", "sRGB", "RGB", "1:1:5:1", "transfer-mode=convert")[0],
      135);
}

}  // namespace
