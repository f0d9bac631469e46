// Conversions to, from and between HLG and PQ, against worked values and against double precision.
#include "reference/hdr.hpp"
#include "support/conversions.hpp"

namespace {

using namespace reference;
using support::Random;

constexpr const char* kSdrRgb = "2:1:5:1";
constexpr const char* kWideRgb = "2:1:13:7";
constexpr const char* kHlgRgb = "2:1:15:7";
constexpr const char* kPqRgb = "2:1:14:7";

struct WorkedValue {
  const char* from;
  const char* to;
  const char* properties;
  Triple<int> in;
  Triple<double> out;
};

// These are 10-bit R'G'B' codes, worked out from the Recommendations' formulas before rounding.
// clang-format off
const auto kWorkedValues = std::to_array<WorkedValue>({
    {kSdrRgb, kWideRgb, "", {914, 64, 64}, {763.9, 343.2, 217.3}},
    {kWideRgb, kSdrRgb, "", {700, 560, 470}, {776.2, 539.0, 453.1}},
    {kWideRgb, kSdrRgb, "", {940, 64, 64}, {940, 64, 64}},
    {kSdrRgb, kPqRgb, "", {940, 940, 940}, {572.7, 572.7, 572.7}},
    {kSdrRgb, kPqRgb, "", {700, 560, 470}, {486.9, 456.9, 420.1}},
    {kSdrRgb, kHlgRgb, "", {502, 502, 502}, {454.4, 454.4, 454.4}},
    {kSdrRgb, kHlgRgb, "", {940, 64, 64}, {684.7, 297.5, 177.7}},
    {kSdrRgb, kHlgRgb, "primaries-mode=scene", {940, 64, 64}, {638.6, 269.3, 164.0}},
    {kHlgRgb, kPqRgb, "", {940, 940, 940}, {722.6, 722.6, 722.6}},
    {kHlgRgb, kPqRgb, "", {721, 64, 64}, {548.4, 64, 64}},
    {kPqRgb, kHlgRgb, "", {600, 500, 400}, {782.7, 586.5, 359.0}},
    {kPqRgb, kHlgRgb, "", {722, 64, 64}, {974.8, 64, 64}},
    {kPqRgb, "2:1:14:7,content-light-level=(string)1000:400", "source-peak=4000", {723, 723, 723}, {703.2, 703.2, 703.2}},
    {kPqRgb, "2:1:14:7,content-light-level=(string)1000:400", "source-peak=4000", {800, 640, 500}, {721.2, 563.5, 430.3}},
    {kHlgRgb, kSdrRgb, "tone-map=bt2446a", {700, 560, 470}, {694.7, 457.4, 404.5}},
    {kHlgRgb, kSdrRgb, "tone-map=bt2446c", {700, 560, 470}, {1019, 711.4, 616.3}},
    {kHlgRgb, kSdrRgb, "", {700, 560, 470}, {864.2, 546.2, 475.4}},
    {kHlgRgb, kSdrRgb, "", {900, 700, 500}, {940.0, 456.9, 310.0}},
});
// clang-format on

TEST(convert, hdr_gives_the_worked_values_at_10_and_at_16_bits) {
  for (const auto& [from, to, properties, in, out] : kWorkedValues) {
    const auto narrow = support::convert_colour(in, "r210", from, "r210", to, properties);
    const auto wide = support::convert_colour(in, "r210", from, "ARGB64", to, properties);
    for (int c = 0; c < 3; ++c) {
      EXPECT_NEAR(narrow[c], out[c], 0.56);
      EXPECT_NEAR(wide[c] / 64.0, out[c], 0.06);
    }
  }
  EXPECT_EQ(support::convert_colour({721, 721, 64}, "r210", kWideRgb, "Y444_10LE", "bt2020-10"),
            {682, 176, 539});
  EXPECT_EQ(support::convert_colour({940, 64, 64}, "r210", kWideRgb, "Y444_10LE", "bt2020-10"),
            {294, 387, 960});
}

TEST(convert, each_tone_map_gives_its_table_of_greys) {
  const std::array hlg{397, 502, 633, 721, 852, 940};
  const auto greys = [&](const char* properties) {
    std::array<int, 6> sdr{};
    std::ranges::transform(hlg, sdr.begin(), [&](int code) {
      return support::convert_colour({code, 512, 512}, "I422_10LE", "bt2100-hlg", "I422_10LE",
                                     "bt709", properties)[0];
    });
    return sdr;
  };
  EXPECT_EQ(greys("tone-map=bt2446a"), {358, 436, 555, 666, 840, 940});
  EXPECT_EQ(greys("tone-map=bt2446c"), {530, 677, 848, 905, 968, 1004});
  EXPECT_EQ(greys(""), {438, 555, 741, 855, 934, 940});
  EXPECT_EQ(greys("tone-map=clip"), {438, 555, 748, 940, 940, 940});
}

struct Route {
  Colour in;
  Colour out;
  HdrChoices choices;

  [[nodiscard]] std::string properties() const {
    return itu::formatted("primaries-mode={} tone-map={} source-peak={} hlg-peak={}",
                          choices.light == Light::scene ? "scene" : "auto",
                          std::array{"auto", "bt2446a", "bt2446c", "clip"}.at(
                              static_cast<std::size_t>(choices.method)),
                          choices.source_peak, choices.hlg_peak);
  }
};

std::vector<Route> routes() {
  constexpr Colour kSdr{};
  constexpr Colour kP3{kLimited, kMatrix709, 5, 11};
  constexpr Colour kWide{kLimited, kMatrix2020, 13, kPrimaries2020};
  std::vector<Route> all;
  for (const Colour& hdr : {kHlgColour, kPqColour}) {
    for (const Colour& sdr : {kSdr, kP3, kWide}) {
      all.push_back({sdr, hdr, {}});
      all.push_back({sdr, hdr, {Light::scene}});
      for (const ToneMethod method :
           {ToneMethod::d, ToneMethod::a, ToneMethod::c, ToneMethod::clip})
        all.push_back({hdr, sdr, {.method = method}});
    }
    for (const double peak : {150, 204, 600, 4000, 10000})
      all.push_back({hdr, kSdr, {.source_peak = peak}});
    all.push_back({hdr, kSdr, {.method = ToneMethod::a, .source_peak = 4000}});
    const Colour in_p3{kLimited, kMatrix2020, hdr.transfer, 11};
    all.insert(all.end(),
               {{hdr, in_p3, {}}, {in_p3, hdr, {}}, {in_p3, kSdr, {}}, {kWide, in_p3, {}}});
  }
  for (const double peak : {1000, 300, 600, 2000, 4000}) {
    all.push_back({kHlgColour, kPqColour, {.hlg_peak = peak}});
    all.push_back({kPqColour, kHlgColour, {.hlg_peak = peak}});
    all.push_back({kPqColour, kHlgColour, {.source_peak = 4000, .hlg_peak = peak}});
  }
  return all;
}

constexpr std::size_t kRouteCount = 71;

// The thirds of the picture are any codes, colours near black, and colours on the edge of the
// output's gamut, where a row of the matrix cancels.
Picture hard_colours(const Format& kind, const Route& route, const Colour& colour, int width,
                     Random& random) {
  Picture picture = support::noise(kind, width, 24, random);
  if (kind.across > 1 || kind.down > 1 || !kind.has(1)) return picture;
  const bool is_hdr = colour.transfer == kHlg || colour.transfer == kPq;
  const HdrConversion from_edge{{kLimited, kRgb, 5, route.out.primaries}, colour, {}};
  const std::size_t third = picture.components[0].values.size() / 3;
  for (std::size_t i = 0; i < 2 * third; ++i) {
    Triple<double> rgb{};
    for (double& value : rgb)
      value = i < third ? random.between(-20, 200) / 1e4 : random.between(0, 2000) / 1e3;
    if (i >= third) rgb.at(i % 3) = 0;
    const Triple<double> codes =
        rgb_to_codes(i >= third && is_hdr ? from_edge(rgb) : rgb, colour, kind.depth);
    for (int c = 0; c < 3; ++c)
      picture.components[c].values[i] =
          clip_to_video_data(std::lround(codes[c]), colour, kind.depth);
  }
  return picture;
}

LOOP_TEST(convert, hdr_is_within_a_code_of_double_precision, kRouteCount) {
  EXPECT_EQ(routes().size(), kRouteCount);
  const Route route = routes().at(index);
  Random random{static_cast<unsigned>(index)};
  const auto any = [&] { return random.pick(formats()).name; };
  using Pair = std::pair<std::string_view, std::string_view>;
  for (const auto& [from, to] : {Pair{"Y444_10LE", "GBR_10LE"},
                                 {"ARGB64", "r210"},
                                 {"Y444_12LE", "Y444_12LE"},
                                 {"I422_10LE", "v210"},
                                 {"P010_10LE", "I420_10LE"},
                                 {any(), any()}}) {
    const Format& in = format(from);
    const Format& out = format(to);
    ConversionSpec job{support::random_colour_spec(in, random),
                       support::random_colour_spec(out, random),
                       random.coin() ? RowStructure::interleaved : RowStructure::progressive,
                       {},
                       HdrConversion{route.in, route.out, route.choices}};
    job.in.colour = {job.in.colour.range, job.in.colour.matrix, route.in.transfer,
                     route.in.primaries};
    job.out.colour = {job.out.colour.range, job.out.colour.matrix, route.out.transfer,
                      route.out.primaries};
    const Picture picture = hard_colours(
        in, route, job.in.colour, support::usable_width(in, out, random.between(257, 600)), random);
    support::expect_within_a_code(support::convert(picture, out.name, job, route.properties()),
                                  unrounded(picture, out, job), job.out.colour);
  }
}

Picture every_grey() {
  Picture greys = support::flat("I422_10LE", 1016, 2, {0, 512, 512});
  for (std::size_t i = 0; i < greys.components[0].values.size(); ++i)
    greys.components[0].values[i] = 4 + static_cast<int>(i % 1016);
  return greys;
}

LOOP_TEST(convert, in_hdr_grey_stays_grey_and_never_falls, kRouteCount) {
  const Route route = routes().at(index);
  for (const char* name : {"I422_10LE", "Y444_12LE"}) {
    const Picture got = support::convert(
        every_grey(), name, {{route.in, {}}, {route.out, {}}, {}, {}}, route.properties());
    const std::span row = std::span{got.components[0].values}.first(1016);
    EXPECT(std::ranges::is_sorted(row));
    EXPECT_EQ(row[60], 16 << (got.format.depth - 8));
    for (const int c : {1, 2})
      EXPECT(std::ranges::all_of(got.components[c].values,
                                 [&](int code) { return code == 1 << (got.format.depth - 1); }));
  }
}

TEST(convert, mid_tones_come_back_from_hlg_exactly) {
  // HLG has fewer codes than SDR for these levels, so the way needs more than 10 bits.
  const Picture hlg =
      support::convert(every_grey(), "colorimetry=bt709", "Y444_16LE", "colorimetry=bt2100-hlg");
  const Picture back =
      support::convert(hlg, "colorimetry=bt2100-hlg", "I422_10LE", "colorimetry=bt709");
  for (int code = 64; code <= 677; ++code) EXPECT_EQ(back.components[0].values[code - 4], code);
}

TEST(convert, colours_outside_the_smaller_gamut_stay_legal) {
  Random random{9};
  Picture in{format("r210"), 512, 8};
  for (int c = 0; c < 3; ++c) {
    for (int& code : in.components[c].values)
      code = std::clamp(random.between(-200, 1200), 64, 940);
  }
  for (const char* from : {kWideRgb, "2:1:5:11", kHlgRgb, kPqRgb}) {
    for (const char* properties :
         {"", "tone-map=bt2446a", "tone-map=clip", "primaries-mode=scene"}) {
      const Picture got = support::convert(in, std::string{"colorimetry="} + from, "r210",
                                           "colorimetry=2:1:5:1", properties);
      for (int c = 0; c < 3; ++c)
        EXPECT(std::ranges::min(got.components[c].values) >= 64 &&
               std::ranges::max(got.components[c].values) <= 940);
    }
  }
}

constexpr const char* kP3At4000 = "34000:16000:13250:34500:7500:3000:15635:16450:40000000:50";
constexpr const char* kP3At1000 = "34000:16000:13250:34500:7500:3000:15635:16450:10000000:50";

LOOP_TEST(convert, hdr_metadata_stays_true, 3) {
  const char* element = std::array{"ituconvert", "ituscale", "ituconform system=1080p25"}.at(index);
  const auto after = [&](const std::string& from, const std::string& to,
                         const std::string& properties = "") {
    support::Harness h{element + (" " + properties),
                       support::caps("I420_10LE", 64, 36, "colorimetry=" + from),
                       "video/x-raw,format=v210,colorimetry=" + to};
    EXPECT(h.push_blank());
    return h.output_field("mastering-display-info") + " " + h.output_field("content-light-level");
  };
  const std::string master = itu::formatted(
      "bt2100-pq,mastering-display-info=(string){},content-light-level=(string)3000:400",
      kP3At4000);
  EXPECT_EQ(after(master, "bt2100-pq"), kP3At4000 + std::string{" 3000:400"});
  EXPECT_EQ(after(master, "bt2100-hlg"), kP3At1000 + std::string{" 1000:400"});
  EXPECT_EQ(after(master, "bt709"), " ");
  EXPECT_EQ(after("bt709", "bt2100-pq"), " ");
  EXPECT_EQ(after("bt2100-hlg", "bt2100-pq", "hlg-peak=2000"),
            "35400:14600:8500:39850:6550:2300:15635:16450:20000000:0 ");
}

TEST(convert, the_peak_of_pq_is_maxcll_or_the_display_or_a_guess) {
  const auto white = [](const std::string& fields, const char* properties, const char* said) {
    support::Harness h{std::string{"ituconvert "} + properties,
                       support::caps("r210", 6, 2, std::string{"colorimetry="} + kPqRgb + fields),
                       "video/x-raw,format=r210,colorimetry=2:1:5:1"};
    const int code =
        support::first_pixel(h.convert(support::flat("r210", 6, 2, {573, 573, 573})))[0];
    EXPECT_SAYS(h.messages(GST_MESSAGE_INFO), "PQ", said);
    return code;
  };
  const std::string display = itu::formatted(",mastering-display-info=(string){}", kP3At4000);
  const auto mapped = [](double peak) {
    const double signal = (573 - 64) / 876.0;
    return static_cast<int>(std::lround(
        64 +
        876 * HdrConversion{kPqColour, {}, {.source_peak = peak}}({signal, signal, signal})[0]));
  };
  EXPECT_EQ(white("", "", "1000 cd/m2 is assumed"), mapped(1000));
  EXPECT_EQ(white(",content-light-level=(string)nonsense", "", "1000 cd/m2 is assumed"),
            mapped(1000));
  EXPECT_EQ(white(display, "", "4000 cd/m2"), mapped(4000));
  EXPECT_EQ(white(display + ",content-light-level=(string)0:0", "", "4000 cd/m2"), mapped(4000));
  EXPECT_EQ(white(display + ",content-light-level=(string)1000:200", "", "1000 cd/m2"),
            mapped(1000));
  EXPECT_EQ(white(",content-light-level=(string)1000:200", "source-peak=4000", "4000 cd/m2"),
            mapped(4000));
}

TEST(convert, a_scaled_flat_colour_is_tone_mapped_like_any_other) {
  for (const char* name : {"v210", "Y444_12LE"}) {
    support::Harness h{
        "ituscale", support::caps("I420_10LE", 96, 54, "colorimetry=bt2100-hlg"),
        itu::formatted("video/x-raw,format={},width=48,height=30,colorimetry=bt709", name)};
    EXPECT_EQ(support::first_pixel(h.convert(support::flat("I420_10LE", 96, 54, {600, 450, 590}))),
              support::convert_colour({600, 450, 590}, "I420_10LE", "bt2100-hlg", name, "bt709"));
  }
}

}  // namespace
