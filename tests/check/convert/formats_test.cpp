// Seeded pictures in every format, size, site and scan, against the reference.
#include "engine/image/pixel_layout.hpp"
#include "support/conversions.hpp"

namespace {

using namespace reference;
using support::Random;

ConversionSpec random_job(const Format& in, const Format& out, Random& random) {
  return {support::random_colour_spec(in, random),
          support::random_colour_spec(out, random),
          random.coin() ? RowStructure::interleaved : RowStructure::progressive,
          {}};
}

LOOP_TEST(convert, any_format_goes_to_any_other, kFormatCount) {
  Random random{static_cast<unsigned>(index)};
  const Format& in = formats()[index];
  for (const Format& out : formats()) {
    const Picture picture = support::noise(
        in, support::usable_width(in, out, random.between(1, 150)), random.between(1, 13), random);
    support::expect_exact(picture, out, random_job(in, out, random));
  }
}

LOOP_TEST(convert, a_format_keeps_its_sampling_through_any_matrix_and_range, kFormatCount) {
  Random random{static_cast<unsigned>(100 + index)};
  const Format& kind = formats()[index];
  for (const auto& [width, height] :
       {std::pair{1, 1}, {2, 2}, {3, 3}, {424, 6}, {721, 9}, {1280, 4}}) {
    ConversionSpec job = random_job(kind, kind, random);
    job.in.site = job.out.site = {};
    support::expect_exact(
        support::noise(kind, support::usable_width(kind, kind, width), height, random), kind, job);
  }
}

TEST(convert, the_reference_formats_are_those_with_our_own_kernels) {
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  for (const GstVideoFormat value : std::span{all, count}) {
    const itu::PixelLayout layout{value};
    support::set_context(layout.info().name);
    EXPECT_EQ(!layout.planes().empty(),
              std::ranges::count(formats(), layout.info().name, &Format::name) == 1);
  }
}

// These pictures are large, so many values fall very near a rounding boundary.
LOOP_TEST(exhaustive, large_samples_are_exact_at_every_depth, 64) {
  const std::array names{"Y444", "Y444_10LE", "Y444_12LE", "Y444_16LE",
                         "RGB",  "r210",      "GBR_12LE",  "ARGB64"};
  Random random{static_cast<unsigned>(index)};
  const Format& in = format(names.at(index / 8));
  const Format& out = format(names.at(index % 8));
  support::expect_exact(support::noise(in, 1920, 128, random), out, random_job(in, out, random));
}

LOOP_TEST(exhaustive, large_samples_are_exact_in_the_usual_jobs, 49) {
  const std::array names{"I422_10LE", "v210", "UYVY", "I420", "NV12", "P010_10LE", "BGRx"};
  Random random{static_cast<unsigned>(index)};
  const Format& in = format(names.at(index / 7));
  const Format& out = format(names.at(index % 7));
  const auto side = [](const Format& kind, int matrix) {
    return ColourSpec{kind.model() == Model::rgb ? Colour{kFull, kRgb} : Colour{kLimited, matrix},
                      {}};
  };
  for (const int matrix : {kMatrix601, kMatrix709}) {
    support::expect_exact(support::noise(in, 1920, 96, random), out,
                          {side(in, matrix), side(out, kMatrix709), {}, {}});
  }
}

TEST(convert, the_longest_and_the_tallest_pictures_work) {
  Random random{5};
  for (const auto& [from, to] :
       {std::pair{"v210", "BGRx"}, {"ARGB64", "P010_10LE"}, {"NV12", "Y210"}}) {
    for (const auto& [width, height] : {std::pair{16384, 3}, {1, 16384}}) {
      support::expect_exact(support::noise(format(from), width, height, random), format(to),
                            random_job(format(from), format(to), random));
    }
  }
}

// The formats without a layout of their own: a picture that a format can hold comes back from it.
LOOP_TEST(convert, every_other_raw_format_makes_the_round_trip, 16) {
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  Random random{6};
  for (const GstVideoFormat other : std::span{all, count}) {
    if (other % 16 != index) continue;
    const GstVideoFormatInfo& info = *gst_video_format_get_info(other);
    const auto fits = [&](const Format& kind) {
      return kind.depth == static_cast<int>(info.depth[0]) && kind.across == 1 << info.w_sub[1] &&
             kind.down == 1 << info.h_sub[1] && (!kind.has(3) || info.depth[3] == info.depth[0]) &&
             (kind.model() == Model::rgb) == GST_VIDEO_FORMAT_INFO_IS_RGB(&info) &&
             (kind.model() == Model::grey) == GST_VIDEO_FORMAT_INFO_IS_GRAY(&info);
    };
    const auto twin = std::ranges::find_if(formats(), fits);
    const bool has_twin = twin != formats().end() && !GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&info);
    for (const auto& [width, height] : {std::pair{1, 1}, {7, 5}, {150, 70}}) {
      if (width % 2 == 1 && support::needs_even_width(info.name)) continue;
      // Any format holds white.
      const Picture picture = has_twin ? support::noise(*twin, width, height, random)
                                       : support::flat("RGB", width, height, {255, 255, 255});
      const std::string ends = support::caps(picture.format.name, width, height,
                                             has_twin ? "colorimetry=bt709" : "colorimetry=sRGB");
      support::set_context(ends + " through " + info.name);
      support::Harness there{"ituconvert", ends,
                             itu::formatted("video/x-raw,format={}", info.name)};
      const auto middle = there.push(support::to_buffer(picture, there.input_info()).get());
      EXPECT(middle);
      support::Harness back{"ituconvert",
                            support::caps(info.name, width, height,
                                          "colorimetry=" + there.output_field("colorimetry")),
                            ends};
      const auto result = back.push(middle.get());
      EXPECT(result);
      EXPECT_PICTURE(support::load(result.get(), back.output_info()), picture, 0);
    }
  }
}

TEST(convert, other_formats_are_read_at_their_own_depth_and_sampling) {
  const auto read = [](const char* name, int width, const std::vector<std::uint8_t>& bytes,
                       const char* to) {
    support::Harness harness{"ituconvert", support::caps(name, width, 1),
                             itu::formatted("video/x-raw,format={}", to)};
    const support::Owned<GstBuffer> in{gst_buffer_new_memdup(bytes.data(), bytes.size())};
    const auto out = harness.push(in.get());
    EXPECT(out);
    return support::load(out.get(), harness.output_info());
  };
  // 16/31, 32/63 and 31/31 of 1023.
  EXPECT_EQ(support::first_pixel(read("RGB16", 1, {0x1f, 0x84, 0, 0}, "r210")), {528, 520, 1023});
  const std::vector<std::uint8_t> planes{9, 9, 9, 9, 9, 9, 9, 9, 100, 200, 0, 0, 128, 128, 0, 0};
  EXPECT_EQ(read("Y41B", 8, planes, "Y444").components[1].values,
            {100, 125, 150, 175, 200, 200, 200, 200});
}

}  // namespace
