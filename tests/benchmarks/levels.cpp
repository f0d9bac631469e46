// Times itumeter and itulegalize beside FFmpeg's signalstats, and beside our own conversion to RGB.
#include <cmath>
#include <cstdio>

#include "benchmarks/comparison.hpp"
#include "reference/levels.hpp"
#include "support/pictures.hpp"

namespace benchmark {
namespace {

using namespace reference;

// Returns the test scene with 24 patches that are too bright and too red. Together they cover
// `share` of the picture, from 0 to 1.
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
  const Task same = same_format("I422_10LE");
  Comparison comparison;
  comparison.add("to BGRx",
                 make_element("ituconvert", {"", "I422_10LE", {}, "BGRx", {kFull, kRgb}}, picture));
  for (const char* element : {"itumeter", "itulegalize n-threads=1", "itulegalize n-threads=2"})
    comparison.add(element, make_element(element, same, picture));
  comparison.add("signalstats", make_ffmpeg("signalstats=stat=brng", same, {&picture, 1}));
  const std::vector<Entry>& entries = comparison.run();
  const Array2<int> marks =
      outside(levels(picture, {}, RowStructure::progressive, Smoothing::none), {20, 984, 20, 984});
  std::printf("  %s, %.1f%% illegal\n", name,
              100.0 * std::ranges::count(marks.values, 1) / marks.values.size());
  for (const Entry& entry : entries) {
    std::printf("    %-24s %8.3f ms %7.2f x the conversion %7.2f x the meter\n", entry.name.c_str(),
                median(entry.milliseconds), entry.ratio_to(entries[0]), entry.ratio_to(entries[1]));
  }
  std::fflush(stdout);
}

// Times the legalizer alone on noise, where other formats and a knee take other paths.
void time_on_noise(const char* name, const Colour& colour, const std::string& properties) {
  support::Random random{1};
  Comparison comparison;
  comparison.add(
      "", make_element("itulegalize n-threads=2" + properties, {"", name, colour, name, colour},
                       support::noise(format(name), 1920, 1080, random)));
  std::printf("  Noise in %-18s %8.3f ms on two threads\n", (name + properties).c_str(),
              median(comparison.run()[0].milliseconds));
}

}  // namespace

void compare_levels() {
  std::printf("Levels, I422_10LE\n");
  for (const double share : {0.0, 0.05, 1.0}) compare("Patches", with_patches(share));
  support::Random random{1};
  compare("Noise", support::noise(format("I422_10LE"), 1920, 1080, random));
  // R' is 984.5001 here, which is too near the limit for an estimate in floats to decide.
  compare("A flat colour at the limit", support::flat("I422_10LE", 1920, 1080, {635, 512, 739}));
  for (const char* name : {"v210", "UYVY", "I420", "I420_10LE", "Y444_10LE", "I422_12LE"})
    time_on_noise(name, {}, "");
  time_on_noise("GBR_10LE", {kLimited, kRgb}, "");
  time_on_noise("I422_10LE", {}, " knee=5");
}

}  // namespace benchmark
