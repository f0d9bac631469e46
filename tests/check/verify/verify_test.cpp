// Tests ituverify on chains without faults, and its messages. The detection of each fault is tested
// in tests/commands/verify_test.py, where other tools cause the faults.
#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

using support::Owned;

std::vector<support::MessageFields> verdicts_of(const std::string& chain) {
  support::TestPipeline playback{chain + " ! ituverify"};
  while (playback.pull()) {
  }
  return playback.bus().named("ituverify");
}

LOOP_TEST(verify, the_test_chart_is_bit_exact_in_any_format_and_size, reference::kFormatCount) {
  const reference::Format& format = reference::formats()[index];
  support::Random random(index);
  const int width = support::usable_width(format, format, random.between(240, 800));
  const std::string caps = support::caps(format.name, width, random.between(144, 500),
                                         random.coin() ? "interlace-mode=interleaved" : "");
  support::set_context(caps);
  const auto messages = verdicts_of("itutestsrc pattern=probe num-buffers=9 ! " + caps);
  EXPECT_EQ(messages.at(0).text("faults"), "");
  EXPECT(messages.size() == 2 && messages[0].number("final") == 0 &&
         messages[1].number("final") == 1);
  EXPECT(messages[1].number("signal-found") == 1 && messages[1].number("bit-exact") == 1);
}

LOOP_TEST(verify, hdr_taken_for_something_else_is_named, 2) {
  const std::string pattern = index == 0 ? "bt2111" : "probe";
  const auto verdict = [&](const char* made, const std::string& chain) {
    support::set_context(itu::formatted("{} in {} ! {}", pattern, made, chain));
    support::MessageFields last =
        verdicts_of(itu::formatted("itutestsrc pattern={} num-buffers=2 ! {} ! {}", pattern,
                                   support::caps("I422_10LE", 640, 360,
                                                 itu::formatted("colorimetry={}", made)),
                                   chain))
            .back();
    EXPECT_EQ(last.text("signal"), pattern);
    return last;
  };
  const auto retag = [](const char* colorimetry) {
    return itu::formatted("capssetter caps=video/x-raw,colorimetry={}", colorimetry);
  };
  for (const char* made : {"bt2100-hlg", "bt2100-pq"}) {
    EXPECT_EQ(verdict(made, "identity").number("bit-exact"), 1);
    for (const char* to : {"bt709", "bt2100-hlg", "bt2100-pq"})
      EXPECT_EQ(verdict(made, itu::formatted("ituconvert ! video/x-raw,colorimetry={}", to))
                    .text("faults"),
                "");
    const support::MessageFields as_sdr = verdict(made, retag("bt709"));
    EXPECT_EQ(as_sdr.text("faults"), "matrix,transfer,primaries");
    EXPECT_SAYS({as_sdr.text("transfer-cause")}, "HDR", "taken for SDR");
    EXPECT_EQ(verdict(made, retag("bt2020-10")).text("faults"), "transfer");
  }
  EXPECT_SAYS({verdict("bt2100-hlg", retag("bt2100-pq")).text("transfer-cause")},
              "HLG is taken for PQ");
  EXPECT_SAYS({verdict("bt2100-pq", retag("bt2100-hlg")).text("transfer-cause")},
              "PQ is taken for HLG");
  EXPECT_SAYS(
      {verdict("bt2100-hlg", retag("bt2100-pq") + " ! ituconvert ! video/x-raw,colorimetry=bt709")
           .text("transfer-cause")},
      "HLG is taken for PQ");
  if (pattern == "probe")
    EXPECT_SAYS({verdict("bt2020-10", retag("2:6:5:1")).text("primaries-cause")},
                "BT.2020 are taken for those of BT.709");
}

TEST(verify, psf_pull_down_and_alternate_fields_are_not_faults) {
  for (const char* chain :
       {"itupsfenc", "itupulldown", "itupulldown ! itupullup",
        "itupsfenc ! video/x-raw(format:Interlaced),interlace-mode=alternate"}) {
    support::set_context(chain);
    const auto messages =
        verdicts_of(itu::formatted("itutestsrc pattern=probe num-buffers=12 ! {} ! {}",
                                   support::caps("UYVY", 320, 180, "framerate=24/1"), chain));
    EXPECT(messages.back().number("signal-found") == 1);
    EXPECT_EQ(messages.back().text("faults"), "");
  }
}

TEST(verify, a_message_comes_at_each_change_and_one_sample_spoils_exactness) {
  const std::string caps = support::caps("I422_10LE", 320, 180, "colorimetry=bt709");
  support::TestPipeline source{"itutestsrc pattern=probe ! " + caps};
  support::StreamHarness harness{"ituverify", caps};
  const auto next = [&] { return harness.next(source.picture()); };
  const Owned<GstBuffer> first = next();
  EXPECT(harness.push(first.get()).get() == first.get());
  harness.feed(next());
  reference::Picture touched = source.picture();
  ++touched.components[2].at(159, 179);
  harness.feed({touched, support::flat("I422_10LE", 320, 180, {64, 512, 512})});
  source.pull();
  harness.feed(next());
  source.pull();
  harness.feed(next());
  harness.flush();
  source.pull();
  harness.feed(next());
  harness.end();

  std::string summary;
  const auto messages = harness.bus().named("ituverify");
  for (const support::MessageFields& one : messages)
    summary += itu::formatted("{:g}:{:g}{:g}{} ", one.number("frame"), one.number("signal-found"),
                              one.number("bit-exact"), one.text("faults"));
  EXPECT_EQ(summary, "0:11 2:10 3:00 4:10frame-drop 5:10frame-drop 6:10frame-drop ");
  EXPECT_SAYS({messages.back().text("frame-drop-cause")}, "2 frames (3, 5)");
}

LOOP_TEST(verify, noise_of_any_size_is_no_signal, 12) {
  support::Random random(index);
  const reference::Format& format = random.pick(reference::formats());
  const int width =
      support::usable_width(format, format, random.between(1, 1 << random.between(1, 9)));
  const int height = random.between(1, 1 << random.between(1, 8));
  support::StreamHarness harness{"ituverify", support::caps(format.name, width, height)};
  harness.run({support::noise(format, width, height, random)});
  EXPECT_EQ(harness.bus().named("ituverify").back().number("signal-found"), 0);
}

TEST(verify, a_report_that_cannot_be_written_fails_at_the_start) {
  support::TestPipeline playback{"itutestsrc ! ituverify report-location=/no/such/folder/r.json"};
  EXPECT_SAYS(playback.messages(GST_MESSAGE_ERROR), "/no/such/folder/r.json");
}

}  // namespace
