// ituscope beside FFmpeg's scopes, and ituverify beside our own conversion to RGB.
#include <cstdio>

#include "benchmarks/turns.hpp"
#include "support/harness.hpp"
#include "support/pictures.hpp"
#include "support/test_pipeline.hpp"

namespace benchmark {
namespace {

void print_beside_first(std::vector<Entry>& entries) {
  take_turns(entries);
  for (const Entry& entry : entries) {
    std::printf("  %-28s %7.3f ms %6.2f x\n", entry.name.c_str(), median(entry.milliseconds),
                median_ratio(entry, entries[0]));
  }
}

}  // namespace

void compare_inspection() {
  const Task same{"", "I422_10LE", {}, "I422_10LE", {}};
  const reference::Picture scene = support::scene(reference::format("I422_10LE"), 1920, 1080, {});
  std::printf("Scopes, 1080 I422_10LE to 1280x720\n");
  for (const std::string display : {"waveform", "vectorscope", "quad"}) {
    std::vector<Entry> entries;
    const auto harness = std::make_shared<support::Harness>("ituscope display=" + display,
                                                            support::caps("I422_10LE", 1920, 1080));
    entries.push_back({"ituscope " + display,
                       make_pusher(harness, support::to_buffer(scene, harness->input_info()))});
    if (auto peer = display != "quad" ? make_ffmpeg(display, same, {&scene, 1}) : nullptr)
      entries.push_back({"FFmpeg's", std::move(peer)});
    print_beside_first(entries);
  }

  std::printf("ituverify, 1080 I422_10LE\n");
  std::vector<Entry> entries;
  entries.push_back(
      {"ituconvert to BGRx",
       make_element("ituconvert",
                    {"", "I422_10LE", {}, "BGRx", {reference::kFull, reference::kRgb}}, scene)});
  entries.push_back({"no signal", make_element("ituverify", same, scene)});
  support::TestPipeline bars{"itutestsrc system=1080p25"};
  entries.push_back({"bars", make_element("ituverify", same, bars.picture())});
  support::TestPipeline probe{"itutestsrc system=1080p25 pattern=probe"};
  const std::shared_ptr<GstBuffer> frame = probe.pull();
  const auto harness =
      std::make_shared<support::Harness>("ituverify", support::caps("I422_10LE", 1920, 1080));
  // A new segment excuses the repeat, so that every sample is compared each time.
  entries.push_back({"the probe, bit-exact", make_job([harness, frame] {
                       GstSegment segment;
                       gst_segment_init(&segment, GST_FORMAT_TIME);
                       gst_harness_push_event(harness->gst_harness(),
                                              gst_event_new_segment(&segment));
                       harness->push(frame.get());
                     })});
  print_beside_first(entries);
}

}  // namespace benchmark
