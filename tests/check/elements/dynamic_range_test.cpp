// The UHD systems and the dynamic-range property, in each element that has a system.
#include "support/pictures.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

using itu::formatted;
using support::TestPipeline;

LOOP_TEST(elements, every_uhd_system_has_its_caps_and_is_named_in_each_dynamic_range, 22) {
  const auto rates = std::to_array<std::pair<const char*, const char*>>({{"23.98", "24000/1001"},
                                                                         {"24", "24/1"},
                                                                         {"25", "25/1"},
                                                                         {"29.97", "30000/1001"},
                                                                         {"30", "30/1"},
                                                                         {"50", "50/1"},
                                                                         {"59.94", "60000/1001"},
                                                                         {"60", "60/1"},
                                                                         {"100", "100/1"},
                                                                         {"119.88", "120000/1001"},
                                                                         {"120", "120/1"}});
  const int lines = index < 11 ? 2160 : 4320;
  const auto& [name, rate] = rates.at(index % 11);
  for (const auto& [range, colorimetry] :
       {std::pair{"sdr", "bt2020-10"}, {"hlg", "bt2100-hlg"}, {"pq", "bt2100-pq"}}) {
    const std::string nick = formatted("{}p{}", lines, name);
    const std::string caps =
        support::caps("I420_10LE", lines * 16 / 9, lines,
                      formatted("framerate={},colorimetry={}", rate, colorimetry));
    support::set_context(caps);
    support::Harness any{"itusystem", caps};
    EXPECT_EQ(any.get("detected-system"), nick);
    EXPECT_EQ(any.get("detected-dynamic-range"), range);
    EXPECT_EQ(any.bus().named("itusystem").at(0).text("dynamic-range"), range);
    support::Harness one{formatted("itusystem system={} dynamic-range={}", nick, range), caps};
    EXPECT_EQ(one.output_field("chroma-site"), "cosited");
  }
}

LOOP_TEST(elements, every_pattern_runs_in_uhd_and_hdr, 28) {
  TestPipeline playback{
      formatted("itutestsrc system=2160p119.88 dynamic-range={} pattern={} ! "
                "video/x-raw,format=P010_10LE ! itusystem",
                index % 2 == 0 ? "pq" : "hlg", index)};
  EXPECT(playback.pull());
  EXPECT_EQ(playback.bus().named("itusystem").at(0).text("system"), "2160p119.88");
  EXPECT(playback.messages(GST_MESSAGE_ERROR).empty());
}

TEST(elements, a_dynamic_range_that_does_not_fit_is_refused_by_name) {
  for (const auto& [chain, cause] : std::to_array<std::pair<const char*, const char*>>(
           {{"itutestsrc system=720p50 dynamic-range=hlg", "720p50 has no HLG"},
            {"itutestsrc system=720p50 ! ituconform system=576i50 dynamic-range=pq",
             "576i50 has no PQ"},
            {"itutestsrc system=1080p25 dynamic-range=pq ! capssetter ! itusystem "
             "dynamic-range=hlg",
             "bt2100-pq, not bt2100-hlg"},
            {"itutestsrc system=2160p25 ! video/x-raw,format=I420,colorimetry=bt709 ! itusystem",
             "bt709, not bt2020"},
            {"itutestsrc system=2160p25 ! iturasterenc", "2160p25 has no raster"}})) {
    support::set_context(chain);
    TestPipeline playback{chain};
    EXPECT(!playback.pull());
    const std::vector<std::string> errors = playback.messages(GST_MESSAGE_ERROR);
    EXPECT_SAYS({errors.at(0)}, cause);
  }
}

TEST(elements, untagged_2160p_stays_bt709) {
  support::Harness convert{"ituconvert", support::caps("I420", 3840, 2160),
                           "video/x-raw,format=Y42B"};
  EXPECT_EQ(convert.output_field("colorimetry"), "bt709");
  EXPECT_SAYS(convert.messages(GST_MESSAGE_INFO), "guess", "primaries bt709");
  support::Harness system{"itusystem", support::caps("I420", 3840, 2160)};
  EXPECT_SAYS(system.messages(GST_MESSAGE_ERROR), "2160p25", "a guess");
}

TEST(elements, ituconform_makes_the_dynamic_range_that_is_asked_for) {
  for (const auto& [from, to, white] : {std::tuple{"sdr", "hlg", 721},
                                        {"sdr", "pq", 573},
                                        {"hlg", "pq", 723},
                                        {"hlg", "sdr", 940}}) {
    TestPipeline playback{formatted(
        "itutestsrc pattern=white system=1080p25 dynamic-range={} ! ituconform dynamic-range={}",
        from, to)};
    EXPECT_EQ(support::first_pixel(playback.picture()), {white, 512, 512});
    EXPECT_EQ(playback.field("height"), "1080");
  }
  // No rate is worth UHD, but HDR needs 1080 lines.
  support::Harness fast{"ituconform dynamic-range=hlg",
                        support::caps("I420", 1280, 720, "framerate=100/1")};
  EXPECT_EQ(fast.output_field("height"), "1080");
}

LOOP_TEST(elements, the_raster_says_its_dynamic_range, 2) {
  const std::string settings =
      index == 0 ? "system=1080i50 dynamic-range=hlg" : "system=1080p50 dynamic-range=pq";
  TestPipeline playback{
      formatted("itutestsrc {0} pattern=white ! iturasterenc {0} ! iturasterdec", settings)};
  EXPECT(playback.pull());
  EXPECT_EQ(playback.field("colorimetry"), index == 0 ? "bt2100-hlg" : "bt2100-pq");
}

}  // namespace
