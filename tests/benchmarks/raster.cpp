// Times the SDI raster and analogue waveform elements against real time, and against one memcpy
// of the raster.
#include <cstdio>

#include "benchmarks/comparison.hpp"
#include "engine/base/text.hpp"
#include "support/pictures.hpp"

namespace benchmark {

void compare_rasters() {
  std::printf("Raster, 1080p60: ms a frame, times real time, and over a memcpy of the raster\n");
  Comparison comparison;
  const auto bytes = std::make_shared<std::array<std::vector<char>, 2>>();
  bytes->fill(std::vector<char>(4 * 2200 * 1125, 1));
  comparison.add("memcpy", make_job([bytes] { (*bytes)[1] = (*bytes)[0]; }));
  const auto add = [&](const char* element, const char* format, const std::string& in,
                       const std::string& out) {
    const std::string video = support::caps(format, 1920, 1080, in);
    const auto encoder = std::make_shared<support::Harness>(element, video, out);
    const std::shared_ptr<GstBuffer> picture = support::to_buffer(
        support::scene(reference::format(format), 1920, 1080, {}), encoder->input_info());
    const std::string name = itu::formatted(" {} {}", format, out.substr(out.find('=') + 1));
    comparison.add(element + name, make_pusher(encoder, picture));
    if (!out.starts_with("video/x-itu-raster")) return;
    comparison.add("iturasterdec" + name,
                   make_pusher(std::make_shared<support::Harness>("iturasterdec", out, video),
                               encoder->push(picture.get())));
  };
  for (const char* format : {"I422_10LE", "v210"}) {
    for (const char* packing : {"unpacked16", "packed10"})
      add("iturasterenc", format, "framerate=60/1",
          itu::formatted("video/x-itu-raster,packing={}", packing));
  }
  const std::size_t rasters = comparison.entries.size();
  for (const char* format : {"F32LE", "S16LE"}) {
    add("ituanalogenc", "I422_10LE", "interlace-mode=interleaved",
        itu::formatted("video/x-itu-analog,format={}", format));
  }
  const std::vector<Entry>& entries = comparison.run();
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (i == rasters) std::printf("Waveform, 1080i50\n");
    const double time = median(entries[i].milliseconds);
    std::printf("  %-36s %7.3f ms %6.1f x %6.2f x\n", entries[i].name.c_str(), time,
                1000 / (i < rasters ? 60.0 : 25.0) / time, entries[i].ratio_to(entries[0]));
  }
}

}  // namespace benchmark
