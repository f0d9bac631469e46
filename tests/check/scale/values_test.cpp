// The code values that ituscale makes, against the reference in double precision.
#include "check/scale/scaling.hpp"
#include "reference/scale.hpp"

namespace {

using namespace reference;
using namespace scaling;
using support::Random;

constexpr std::array kMethodNicks{"lanczos", "bicubic", "bilinear"};

// Each code must be less than one from the unrounded value, which is stricter than one from the
// rounded.
void expect_close(const Picture& in, const Format& out, int width, int height,
                  const ConversionSpec& spec, int method, const std::string& more = "") {
  const Picture got = stretch(in, out.name, width, height, spec,
                              itu::formatted("method={} {}", kMethodNicks.at(method), more));
  const auto real = scale(in, out, width, height, spec, static_cast<Method>(method));
  const double top = (1 << out.depth) - 1;
  for (int c = 0; c < 4; ++c) {
    const double low = c == 3 ? 0 : clip_to_video_data(0, spec.out.colour, out.depth);
    const double high = c == 3 ? top : clip_to_video_data(1 << 16, spec.out.colour, out.depth);
    for (std::size_t i = 0; i < real[c].values.size(); ++i) {
      if (c < 3 && !real[3].values.empty() && real[3].values[i] < top / 16) continue;
      EXPECT_NEAR(got.components[c].values[i], std::clamp(real[c].values[i], low, high), 0.999);
    }
  }
}

struct RandomJob {
  RandomJob(const Format& from, Random& random)
      : out{random.coin() ? from : random.pick(formats())},
        spec{support::random_colour_spec(from, random),
             support::random_colour_spec(out, random),
             random.between(0, 2) == 0 ? RowStructure::interleaved : RowStructure::progressive,
             {}} {
    if (out.name == from.name && random.coin()) spec.out = spec.in;
    const auto length = [&] { return random.between(1, random.coin() ? 12 : 110); };
    in_width = support::usable_width(from, from, length());
    in_height = length();
    width = support::usable_width(out, out, length());
    height = length();
    if (height == in_height) ++height;
  }

  const Format& out;
  ConversionSpec spec;
  int in_width;
  int in_height;
  int width;
  int height;
};

LOOP_TEST(scale, every_sample_is_within_one_code_of_double_precision, kFormatCount) {
  const Format& from = formats()[index];
  Random random(index);
  for (int trial = 0; trial < 12; ++trial) {
    const RandomJob job{from, random};
    expect_close(support::noise(from, job.in_width, job.in_height, random), job.out, job.width,
                 job.height, job.spec, random.coin() ? 0 : random.between(1, 2),
                 itu::formatted("n-threads={}", random.between(1, 3)));
  }
}

// Each of these ratios has a kernel of its own, and noise drives the overshoot to its worst.
LOOP_TEST(scale, the_usual_ratios_are_within_one_code, 7) {
  constexpr std::array<std::array<int, 4>, 7> kSizes{{{128, 72, 192, 108},
                                                      {192, 108, 128, 72},
                                                      {384, 216, 192, 108},
                                                      {72, 58, 192, 108},
                                                      {192, 108, 70, 58},
                                                      {1000, 2, 6, 400},
                                                      {4, 700, 300, 2}}};
  const auto [in_width, in_height, width, height] = kSizes.at(index);
  Random random(index);
  ConversionSpec spec{kBt709, kBt709, {}, {}};
  for (const char* name : {"I422_10LE", "UYVY", "I420"}) {
    const Picture in = support::noise(format(name), in_width, in_height, random);
    for (const int matrix : {kMatrix709, kMatrix601}) {
      spec.in.colour.matrix = matrix;
      expect_close(in, format("v210"), width, height, spec, 0);
    }
  }
}

LOOP_TEST(scale, a_flat_colour_is_exact_and_rounded_once, kFormatCount) {
  const Format& from = formats()[index];
  Random random(index);
  for (int trial = 0; trial < 24; ++trial) {
    const RandomJob job{from, random};
    const auto code = [&] {
      return random.between(1 << (from.depth - 7), (1 << from.depth) - (1 << (from.depth - 7)) - 1);
    };
    Picture in = support::flat(from.name, job.in_width, job.in_height, {code(), code(), code()});
    std::ranges::fill(in.components[3].values, code());
    const Picture wanted = convert(in, job.out, job.spec);
    const Picture got = stretch(in, job.out.name, job.width, job.height, job.spec);
    for (int c = 0; c < 4 && job.out.has(c); ++c)
      EXPECT_EQ(std::ranges::count(got.components[c].values, wanted.components[c].values[0]),
                std::ssize(got.components[c].values));
  }
}

TEST(scale, a_change_of_primaries_follows_the_scaling) {
  ConversionSpec spec{kBt709, kBt709, {}, Light::display};
  spec.in.colour.primaries = 7;
  const Picture in = support::flat("I422_10LE", 40, 30, {500, 400, 600});
  EXPECT_PICTURE(
      stretch(in, "I422_10LE", 64, 20, spec),
      convert(support::flat("I422_10LE", 64, 20, {500, 400, 600}), format("I422_10LE"), spec), 1);
}

TEST(scale, nearest_repeats_samples) {
  Random random{1};
  const Picture in = support::noise(format("RGB"), 20, 10, random);
  const ColourSpec rgb{{kFull, kRgb, 5, 1}, {}};
  const Picture got = stretch(in, "RGB", 60, 20, {rgb, rgb, {}, {}}, "method=nearest-neighbour");
  for (int i = 0; i < 60 * 20; ++i)
    EXPECT_EQ(got.components[1].values[i], in.components[1].at(i % 60 / 3, i / 60 / 2));
}

TEST(scale, a_hidden_colour_does_not_fringe_an_edge) {
  Picture in = support::flat("RGBA", 32, 8, {200, 10, 10});
  for (int i = 0; i < 32 * 8; ++i) {
    in.components[3].values[i] = i % 32 < 16 ? 255 : 0;
    if (i % 32 >= 16) in.components[1].values[i] = 255;
  }
  const ColourSpec rgb{{kFull, kRgb, 5, 1}, {}};
  const Picture got = stretch(in, "RGBA", 77, 13, {rgb, rgb, {}, {}});
  int partly_visible = 0;
  for (int i = 0; i < 77 * 13; ++i) {
    const int alpha = got.components[3].values[i];
    if (alpha > 0) EXPECT_EQ(got.components[1].values[i], 10);
    partly_visible += alpha > 0 && alpha < 255 ? 1 : 0;
  }
  EXPECT(partly_visible > 0);
}

// An opaque picture takes a faster path, which one translucent pixel must switch off.
TEST(scale, opaque_and_translucent_pictures_can_alternate) {
  Random random{4};
  const ColourSpec rgb{{kFull, kRgb, 5, 1}, {}};
  for (const char* name : {"RGBA", "RGBA64_LE"}) {
    Picture in = support::noise(format(name), 50, 20, random);
    std::vector<int>& alpha = in.components[3].values;
    std::ranges::fill(alpha, (1 << in.format.depth) - 1);
    expect_close(in, in.format, 75, 30, {rgb, rgb, {}, {}}, 0);
    alpha.back() /= 2;
    expect_close(in, in.format, 75, 30, {rgb, rgb, {}, {}}, 0);
  }
}

// Stripes and checks between the extreme codes give the largest sums that the passes can meet.
TEST(scale, the_largest_overshoot_does_not_wrap) {
  Random random{5};
  const ConversionSpec spec{kBt709, kBt709, {}, {}};
  for (const auto& [width, height] : {std::pair{96, 72}, {128, 96}, {173, 131}, {43, 32}}) {
    Picture in = support::flat("I422_10LE", 64, 48, {0, 0, 0});
    for (Array2<int>& plane : in.components) {
      std::vector<int> columns(plane.width);
      std::ranges::generate(columns, [&] { return random.between(0, 1); });
      for (int y = 0; y < plane.height; ++y) {
        const int row = random.between(0, 1);
        for (int x = 0; x < plane.width; ++x) plane.at(x, y) = (row ^ columns[x]) * 1023;
      }
    }
    expect_close(in, in.format, width, height, spec, 0);
  }
}

TEST(scale, alternate_fields_are_scaled_as_interleaved_ones_are) {
  Random random{2};
  const Picture in = support::noise(format("I420"), 64, 48, random);
  const std::string from = support::caps(
      "I420", 64, 48,
      "interlace-mode=interleaved,field-order=top-field-first,pixel-aspect-ratio=1/1");
  const std::string to = "video/x-raw(ANY),width=96,height=72";
  const char* split =
      "itupsfdec mode=force ! itupulldown pattern=2:2 ! "
      "video/x-raw(format:Interlaced),interlace-mode=alternate";
  const char* join = "itupsfdec mode=force ! video/x-raw,interlace-mode=progressive ! identity";
  EXPECT_PICTURE(support::Harness(itu::formatted("{} ! ituscale ! {} ! {}", split, to, join), from)
                     .convert(in),
                 support::Harness("ituscale", from, "video/x-raw,width=96,height=72").convert(in),
                 1);
}

}  // namespace
