// Times itutestsrc beside the most similar pattern of videotestsrc, and beside one copy of the
// frame.
#include <cstdio>

#include "benchmarks/contender.hpp"
#include "benchmarks/timing.hpp"
#include "engine/base/text.hpp"
#include "support/test_pipeline.hpp"

namespace benchmark {
namespace {

// Pulls frames as an application would. The first frame includes the set-up, and is not timed.
double milliseconds_per_frame(const std::string& source) {
  constexpr int kFrames = 40;
  support::TestPipeline pipeline{itu::formatted(
      "{} num-buffers={} ! video/x-raw,format=v210,width=1920,height=1080,framerate=50/1", source,
      kFrames + 1)};
  pipeline.pull();
  return milliseconds_for([&] {
           while (pipeline.pull()) {
           }
         }) /
         kFrames;
}

}  // namespace

void compare_sources() {
  std::printf("Sources, 1080p v210: ms a frame, and the peer's time over ours\n");
  const std::array<std::array<const char*, 2>, 4> pairs{
      {{"rp219", "smpte-rp-219"},
       {"rp219 burn-timecode=true", "smpte-rp-219"},
       {"motion", "ball"},
       {"zone-plate zone-plate-speed=1", "zone-plate kx2=20 ky2=20 kt=1"}}};
  const auto copier =
      make_memcpy(same_format("v210"), reference::Picture{reference::format("v210"), 1920, 1080});
  for (const auto& [ours, theirs] : pairs) {
    std::array<std::vector<double>, 3> results;
    for (int round = 0; round < 7; ++round) {
      const double time = milliseconds_per_frame(itu::formatted("itutestsrc pattern={}", ours));
      results[0].push_back(time);
      results[1].push_back(
          milliseconds_per_frame(itu::formatted("videotestsrc pattern={}", theirs)) / time);
      copier->run();
      results[2].push_back(milliseconds_for([&] { copier->run(); }) / time);
    }
    std::printf("  %-30s %6.3f ms, videotestsrc %7.2f x, memcpy %6.2f x\n", ours,
                median(results[0]), median(results[1]), median(results[2]));
  }
}

}  // namespace benchmark
