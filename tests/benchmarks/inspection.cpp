// Times ituscope beside FFmpeg's scopes, and ituverify beside our own conversion to RGB.
#include <cstdio>

#include "benchmarks/comparison.hpp"
#include "support/pictures.hpp"
#include "support/test_pipeline.hpp"

namespace benchmark {
namespace {

void run_and_print(Comparison& comparison) {
  const std::vector<Entry>& entries = comparison.run();
  for (const Entry& entry : entries) {
    std::printf("  %-28s %7.3f ms %6.2f x\n", entry.name.c_str(), median(entry.milliseconds),
                entry.ratio_to(entries[0]));
  }
}

}  // namespace

void compare_inspection() {
  const Task same = same_format("I422_10LE");
  const reference::Picture scene = support::scene(reference::format("I422_10LE"), 1920, 1080, {});
  support::Random random{1};
  const reference::Picture noise =
      support::noise(reference::format("I422_10LE"), 1920, 1080, random);
  std::printf("Scopes, 1080 I422_10LE to 1280x720\n");
  for (const std::string display : {"waveform", "vectorscope", "quad"}) {
    Comparison comparison;
    const auto add_scope = [&](const std::string& name, const reference::Picture& picture) {
      const auto harness = std::make_shared<support::Harness>(
          "ituscope display=" + display, support::caps("I422_10LE", 1920, 1080));
      comparison.add(name,
                     make_pusher(harness, support::to_buffer(picture, harness->input_info())));
    };
    add_scope("ituscope " + display, scene);
    comparison.add("FFmpeg's",
                   display != "quad" ? make_ffmpeg(display, same, {&scene, 1}) : nullptr);
    add_scope("ituscope on noise", noise);
    run_and_print(comparison);
  }

  std::printf("ituverify, 1080 I422_10LE\n");
  Comparison comparison;
  comparison.add(
      "ituconvert to BGRx",
      make_element("ituconvert", {"", "I422_10LE", {}, "BGRx", {reference::kFull, reference::kRgb}},
                   scene));
  comparison.add("no signal", make_element("ituverify", same, scene));
  support::TestPipeline bars{"itutestsrc system=1080p25"};
  comparison.add("bars", make_element("ituverify", same, bars.picture()));
  support::TestPipeline probe{"itutestsrc system=1080p25 pattern=probe"};
  const std::shared_ptr<GstBuffer> frame = probe.pull();
  const auto harness =
      std::make_shared<support::Harness>("ituverify", support::caps("I422_10LE", 1920, 1080));
  // After a new segment the same frame is not a repeat, so every sample is compared each time.
  comparison.add("the probe, bit-exact", make_job([harness, frame] {
                   GstSegment segment;
                   gst_segment_init(&segment, GST_FORMAT_TIME);
                   gst_harness_push_event(harness->gst_harness(), gst_event_new_segment(&segment));
                   harness->push(frame.get());
                 }));
  run_and_print(comparison);
}

}  // namespace benchmark
