// itulut against a table in double precision, and as a running element.
#include <glib/gstdio.h>

#include "reference/cube.hpp"
#include "support/conversions.hpp"
#include "support/test_pipeline.hpp"

namespace {

using namespace reference;
using support::Random;
using Rgb = Triple<double>;

class TableFile {
 public:
  explicit TableFile(const std::string& text) {
    gchar* name = nullptr;
    g_close(g_file_open_tmp("itu-XXXXXX.cube", &name, nullptr), nullptr);
    name_ = itu::take_string(name);
    g_file_set_contents(name_.c_str(), text.c_str(), -1, nullptr);
  }
  TableFile(const TableFile&) = delete;
  TableFile& operator=(const TableFile&) = delete;
  ~TableFile() { g_remove(name_.c_str()); }

  [[nodiscard]] const char* name() const { return name_.c_str(); }
  [[nodiscard]] std::string element(const std::string& more = "") const {
    return "itulut location=" + name_ + " " + more;
  }

 private:
  std::string name_;
};

LOOP_TEST(lut, any_table_is_within_a_code_in_any_format, kFormatCount) {
  Random random{static_cast<unsigned>(index)};
  const auto noise = [&](const Rgb& rgb) {
    Rgb result = rgb;
    for (double& value : result) value += random.between(-200, 200) / 1e3;
    return result;
  };
  // Each turn has curves, a cube, or both in Resolve's dialect.
  for (int parts = 1; parts <= 3; ++parts) {
    const Rgb low{-0.1, parts == 3 ? -0.1 : 0, parts == 3 ? -0.1 : 0.05};
    const Cube curves = Cube{1, random.between(2, 40), low, {1.25, 1.25, 1.25}}.sample(noise);
    const Cube cube = Cube{3, random.between(2, 9), low}.sample(noise);
    const TableFile file{
        parts == 1 ? curves.text()
        : parts == 2
            ? cube.text()
            : itu::formatted("LUT_1D_SIZE {}\nLUT_1D_INPUT_RANGE -0.1 1.25\nLUT_3D_SIZE "
                             "{}\nLUT_3D_INPUT_RANGE -0.1 1\n{}{}",
                             curves.size, cube.size, curves.rows_text(), cube.rows_text())};
    const bool is_trilinear = random.coin();
    const Format& in = formats()[index];
    const Format& out = random.coin() ? in : random.pick(formats());
    const ConversionSpec job{support::random_colour_spec(in, random),
                             support::random_colour_spec(out, random),
                             {},
                             {},
                             [&](const Rgb& rgb) {
                               const Rgb shaped = parts == 2 ? rgb : curves.at(rgb);
                               return parts == 1 ? shaped : cube.at(shaped, is_trilinear);
                             }};
    const Picture picture =
        support::noise(in, support::usable_width(in, out, random.between(1, 400)), 6, random);
    const std::string in_caps =
        support::caps(in.name, picture.width(), 6, support::colour_fields(job.in));
    const std::string out_caps =
        itu::formatted("video/x-raw,format={},{}", out.name, support::colour_fields(job.out));
    support::set_context(itu::formatted("{} parts, {} to {}", parts, in_caps, out_caps));
    support::Harness h{file.element(is_trilinear ? "interpolation=trilinear" : ""), in_caps,
                       out_caps};
    support::expect_within_a_code(h.convert(picture), unrounded(picture, out, job), job.out.colour);
  }
}

constexpr const char* kHalving = "LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n";
constexpr const char* kIdentity = "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n";

int grey_through(support::Harness& h, int code) {
  return support::first_pixel(h.convert(support::flat("v210", 6, 2, {code, 512, 512})))[0];
}

TEST(lut, a_table_spans_black_to_white_or_all_codes) {
  const auto grey = [](const std::string& text, const char* properties, int code) {
    const TableFile file{text};
    support::Harness h{file.element(properties), support::caps("v210", 6, 2, "colorimetry=bt709")};
    return grey_through(h, code);
  };
  EXPECT_EQ(grey(kHalving, "", 940), 502);
  EXPECT_EQ(grey(kHalving, "table-range=code", 940), 470);
  EXPECT_EQ(grey(kIdentity, "", 1000), 940);
  EXPECT_EQ(grey(kIdentity, "table-range=code", 1000), 1000);
  const std::string both = "LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n";
  EXPECT_EQ(grey(both + kHalving, "table-range=nominal", 940), 470);
  EXPECT_EQ(grey(std::string{"LUT_OUT_VIDEO_RANGE\n"} + kIdentity, "", 283), 256);
}

TEST(lut, the_out_properties_only_tag_the_result) {
  const TableFile file{kIdentity};
  support::Harness h{
      file.element("out-transfer=bt709 out-primaries=bt709 out-matrix=bt709"),
      support::caps("v210", 6, 2, "colorimetry=bt2100-pq,content-light-level=(string)900:100")};
  EXPECT_EQ(grey_through(h, 573), 573);
  EXPECT_EQ(h.output_field("colorimetry"), "bt709");
  EXPECT_EQ(h.output_field("content-light-level"), "");
}

TEST(lut, a_table_is_swapped_while_playing_and_a_bad_one_is_not) {
  const TableFile halving{kHalving};
  const TableFile identity{kIdentity};
  const TableFile broken{"LUT_1D_SIZE 2\n0 0 0\n"};
  support::Harness h{halving.element(), support::caps("v210", 6, 2, "colorimetry=bt709")};
  EXPECT_EQ(grey_through(h, 940), 502);
  h.set("location", broken.name());
  EXPECT_EQ(grey_through(h, 940), 502);
  EXPECT_SAYS(h.messages(GST_MESSAGE_WARNING), "line 2", "as before");
  h.set("location", identity.name());
  EXPECT_EQ(grey_through(h, 940), 940);
  h.set("location", halving.name());
  EXPECT_EQ(grey_through(h, 940), 502);
  h.set("location", "");
  EXPECT_EQ(grey_through(h, 1000), 1000);
}

TEST(lut, a_table_that_cannot_be_read_stops_the_start) {
  for (const auto& [name, cause] :
       {std::pair{"/missing.cube", "cannot be opened"}, {"/dev/zero", "not a file"}}) {
    support::TestPipeline playback{
        itu::formatted("itutestsrc num-buffers=1 ! itulut location={}", name)};
    EXPECT(!playback.pull());
    EXPECT_SAYS(playback.messages(GST_MESSAGE_ERROR), name, cause);
  }
}

}  // namespace
