// Tests what itulegalize does to one picture.
#include <cmath>

#include "check/levels/trials.hpp"

namespace {

using namespace level_test;

// Returns true if a marked pixel lies within four pixels of (x, y), along each axis.
bool is_near(const Array2<int>& marks, double x, double y) {
  for (int j = std::max<int>(std::ceil(y - 4), 0); j <= std::min<int>(y + 4, marks.height - 1);
       ++j) {
    for (int i = std::max<int>(std::ceil(x - 4), 0); i <= std::min<int>(x + 4, marks.width - 1);
         ++i) {
      if (marks.at(i, j) != 0) return true;
    }
  }
  return false;
}

// Only samples near an illegal pixel may change, and alpha never does.
void expect_local(const Trial& t, const Picture& out) {
  const Array2<int> illegal = t.illegal(t.picture);
  const Format& kind = out.format;
  for (int c = 0; c < 3; ++c) {
    const Array2<int>& plane = out.components[c];
    const auto place = [c](int index, int factor, bool cosited) {
      return c == 0 ? index : index * factor + (cosited ? 0 : (factor - 1) / 2.0);
    };
    for (int y = 0; y < plane.height; ++y) {
      for (int x = 0; x < plane.width; ++x) {
        if (plane.at(x, y) == t.picture.components[c].at(x, y)) continue;
        if (!is_near(illegal, place(x, kind.across, t.side.site.left),
                     place(y, kind.down, t.side.site.top))) {
          fail(__FILE__, __LINE__,
               itu::formatted("component {} changed far away, at {},{}", c, x, y));
        }
      }
    }
  }
  EXPECT(out.components[3] == t.picture.components[3]);
}

// Each chroma sample must lie on the line from its old value to grey. Every change must be counted.
void expect_hue_kept(const Trial& t, const Picture& out, const MessageFields& message) {
  const auto& [y0, cb0, cr0, a0] = t.picture.components;
  const auto& [y1, cb1, cr1, a1] = out.components;
  const double middle = 1 << (out.format.depth - 1);
  int chroma = 0;
  for (std::size_t i = 0; i < cb0.values.size(); ++i) {
    const std::array was{cb0.values[i] - middle, cr0.values[i] - middle};
    const std::array now{cb1.values[i] - middle, cr1.values[i] - middle};
    chroma += was != now ? 1 : 0;
    EXPECT(std::abs(was[0] * now[1] - was[1] * now[0]) <= std::hypot(was[0], was[1]));
    for (int k = 0; k < 2; ++k)
      EXPECT(std::abs(now[k]) <= std::abs(was[k]) && now[k] * was[k] >= 0);
  }
  EXPECT_EQ(message.number("chroma-changed"), chroma);
  const Array2<int> luma = levels(t.picture, t.side, t.lines, Smoothing::none)[0];
  int moved = 0;
  for (std::size_t i = 0; i < y0.values.size(); ++i) {
    const bool was_legal =
        luma.values[i] >= t.limits.luma_low && luma.values[i] <= t.limits.luma_high;
    moved += was_legal && y0.values[i] != y1.values[i] ? 1 : 0;
  }
  EXPECT(moved <= message.number("luma-moved"));
}

void try_seeds(int index, unsigned first, unsigned end) {
  for (unsigned seed = first; seed < end; ++seed) {
    const Trial t{formats()[index], 10000 * index + seed};
    Harness harness{"itulegalize" + t.properties, t.input};
    const Picture out = harness.convert(t.picture, t.flags);
    const MessageFields message = harness.bus().named("itulegalize").at(0);
    EXPECT_EQ(message.number("illegal-pixels"), total(t.illegal(t.picture)));
    EXPECT_EQ(total(t.illegal(out)), 0);
    expect_local(t, out);
    if (out.format.model() == Model::ycbcr) expect_hue_kept(t, out, message);
    EXPECT_PICTURE(harness.convert(out, t.flags), out, 0);
    harness.set("n-threads", "1");
    EXPECT_PICTURE(harness.convert(t.picture, t.flags), out, 0);
  }
}

LOOP_TEST(levels, the_result_is_legal_local_and_idempotent, kFormatCount) {
  try_seeds(index, 0, 32);
}
LOOP_TEST(slow, the_result_is_legal_local_and_idempotent_for_many_seeds, kFormatCount) {
  try_seeds(index, 32, 1500);
}

LOOP_TEST(levels, the_result_is_legal_with_a_knee_or_highlights, kFormatCount) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    const Trial t{formats()[index], 100 * index + seed};
    Harness harness{
        itu::formatted("itulegalize {}{}", seed < 4 ? "knee=8" : "highlight=true", t.properties),
        t.input};
    EXPECT_EQ(total(t.illegal(harness.convert(t.picture, t.flags))), 0);
  }
}

std::array<int, 3> legalized(std::array<int, 3> codes, const std::string& properties = "") {
  const Picture picture = flat("v210", 12, 2, codes);
  return first_pixel(
      Harness{"itulegalize " + properties, caps("v210", 12, 2, "colorimetry=bt709")}.convert(
          picture));
}

TEST(levels, saturation_is_reduced_no_more_than_needed) {
  // R' = 940 + 1.5396 (Cr - 512) reaches 984.5 at 540.9.
  EXPECT_EQ(legalized({940, 512, 960}), {940, 512, 540});
  EXPECT_EQ(legalized({1000, 512, 512}), {984, 512, 512});
  EXPECT_EQ(legalized({4, 512, 512}, "limits=nominal"), {64, 512, 512});
  Random random{2};
  for (int round = 0; round < 100; ++round) {
    const std::array in{random.between(20, 984), random.between(4, 1019), random.between(4, 1019)};
    const std::array out = legalized(in);
    EXPECT_EQ(out[0], in[0]);
    if (out == in) continue;
    const Levels found =
        levels(flat("v210", 2, 1, out), {}, RowStructure::progressive, Smoothing::none);
    int nearest = 1000;
    for (const Array2<int>& channel : found)
      nearest = std::min({nearest, channel.at(0, 0) - 20, 984 - channel.at(0, 0)});
    EXPECT(nearest >= 0 && nearest <= 2);
  }
}

TEST(levels, whole_rows_of_420_and_rgb_are_reduced_no_more_than_needed) {
  const auto result = [](const char* kind, std::array<int, 3> codes, const char* colour) {
    const Picture out =
        Harness{"itulegalize", caps(kind, 200, 4, colour)}.convert(flat(kind, 200, 4, codes));
    EXPECT_PICTURE(out, flat(kind, 200, 4, first_pixel(out)), 0);
    return first_pixel(out);
  };
  EXPECT_EQ(result("I420_10LE", {940, 512, 960}, "colorimetry=bt709"), {940, 512, 540});
  // BT.601's Y' is 632.9, so the differences from it are scaled by (984 - 632.9) / (1016 - 632.9).
  EXPECT_EQ(result("GBR_10LE", {1016, 500, 312}, "colorimetry=2:1:5:1"), {984, 511, 339});
}

TEST(levels, a_knee_rolls_off_smoothly_and_leaves_the_middle) {
  Picture ramp = flat("I422_10LE", 1024, 1, {0, 512, 512});
  std::iota(ramp.components[0].values.begin(), ramp.components[0].values.end(), 0);
  const Picture out =
      Harness{"itulegalize knee=5 limits=nominal", caps("I422_10LE", 1024, 1)}.convert(ramp);
  const std::vector<int>& luma = out.components[0].values;
  for (int x = 1; x < 1024; ++x) EXPECT(luma[x] == luma[x - 1] || luma[x] == luma[x - 1] + 1);
  for (int x = 108; x <= 896; ++x) EXPECT_EQ(luma[x], x);
  // A quarter of the knee of 43.8 codes is lost at the limit.
  EXPECT_EQ((std::array{luma[0], luma[64], luma[940], luma[1023]}), {64, 75, 929, 940});
}

TEST(levels, formats_that_gstreamer_unpacks_are_made_legal_too) {
  for (const char* kind : {"Y41B", "YUV9", "NV12_10LE32", "A420", "I422_10BE", "Y410", "RGB16",
                           "NV12_64Z32", "v216"}) {
    for (const char* scan : {"progressive", "interleaved"}) {
      set_context(itu::formatted("{} {}", kind, scan));
      const std::string input = caps(kind, 128, 64, itu::formatted("interlace-mode={}", scan));
      Harness harness{"itulegalize limits=nominal n-threads=2", input};
      Harness meter{"itumeter limits=nominal", input};
      Random random{7};
      std::vector<std::uint8_t> bytes(harness.input_info().size);
      for (std::uint8_t& byte : bytes) byte = random.between(0, 255);
      const Owned<GstBuffer> in{gst_buffer_new_memdup(bytes.data(), bytes.size())};
      EXPECT(meter.push(harness.push(in.get()).get()));
      EXPECT_EQ(meter.bus().named("itumeter").at(0).number("out-of-gamut-unfiltered"), 0);
    }
  }
}

}  // namespace
