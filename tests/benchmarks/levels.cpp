// itumeter and itulegalize beside FFmpeg's signalstats, and beside our own conversion to RGB.
#include <cmath>
#include <cstdio>

#include "benchmarks/turns.hpp"
#include "reference/levels.hpp"
#include "support/pictures.hpp"

namespace benchmark {
namespace {

using namespace reference;

// The scene, with 24 patches that are too bright and too red, and cover `share` of it.
Picture with_patches(double share) {
  Picture picture = support::scene(format("I422_10LE"), 1920, 1080, {});
  for (int y = 0; y < 1080; ++y) {
    for (int x = 0; x < 1920; ++x) {
      if (x % 320 >= 320 * std::sqrt(share) || y % 270 >= 270 * std::sqrt(share)) continue;
      picture.components[0].at(x, y) = 880 + picture.components[0].at(x, y) / 8;
      if (x % 2 == 0)
        picture.components[2].at(x / 2, y) = 600 + picture.components[2].at(x / 2, y) / 8;
    }
  }
  return picture;
}

void compare(const char* name, const Picture& picture) {
  const Task same{"", "I422_10LE", {}, "I422_10LE", {}};
  std::vector<Entry> entries;
  entries.push_back(
      {"to BGRx",
       make_element("ituconvert", {"", "I422_10LE", {}, "BGRx", {kFull, kRgb}}, picture)});
  for (const char* element : {"itumeter", "itulegalize"})
    entries.push_back({element, make_element(element, same, picture)});
  if (auto peer = make_ffmpeg("signalstats=stat=brng", same, {&picture, 1}))
    entries.push_back({"signalstats", std::move(peer)});
  take_turns(entries);
  const Array2<int> marks =
      outside(levels(picture, {}, RowStructure::progressive, Smoothing::none), {20, 984, 20, 984});
  std::printf("  %s, %.1f%% illegal\n", name,
              100.0 * std::ranges::count(marks.values, 1) / marks.values.size());
  for (const Entry& entry : entries) {
    std::printf("    %-12s %8.3f ms %7.2f x the conversion %7.2f x the meter\n", entry.name.c_str(),
                median(entry.milliseconds), median_ratio(entry, entries[0]),
                median_ratio(entry, entries[1]));
  }
  std::fflush(stdout);
}

}  // namespace

void compare_levels() {
  std::printf("Levels, I422_10LE\n");
  for (const double share : {0.0, 0.05, 1.0}) compare("Patches", with_patches(share));
  support::Random random{1};
  compare("Noise", support::noise(format("I422_10LE"), 1920, 1080, random));
}

}  // namespace benchmark
