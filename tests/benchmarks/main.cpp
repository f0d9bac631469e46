// Times ituconvert beside its peers, in turns, on the same picture.
// Usage: itu-benchmark [part of a job's name]
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

#include "benchmarks/contender.hpp"
#include "support/pictures.hpp"

namespace benchmark {
namespace {

using namespace reference;

constexpr int kRounds = 21;
constexpr int kFramesPerTurn = 4;

constexpr Colour k709{kLimited, kMatrix709, 5, 1};
constexpr Colour k709Full{kFull, kMatrix709, 5, 1};
constexpr Colour k601Matrix{kLimited, kMatrix601, 5, 1};
constexpr Colour k625Line{kLimited, kMatrix601, 5, 3};
constexpr Colour kComputerRgb{kFull, kRgb, 5, 1};

std::vector<Task> tasks() {
  return {{"601 to 709, I422_10LE", "I422_10LE", k601Matrix, "I422_10LE", k709},
          {"601 to 709, v210", "v210", k601Matrix, "v210", k709},
          {"601 to 709, UYVY", "UYVY", k601Matrix, "UYVY", k709},
          {"601 to 709, I420", "I420", k601Matrix, "I420", k709},
          {"BGRx to I422_10LE", "BGRx", kComputerRgb, "I422_10LE", k709},
          {"I422_10LE to BGRx", "I422_10LE", k709, "BGRx", kComputerRgb},
          {"Full to limited, I422_10LE", "I422_10LE", k709Full, "I422_10LE", k709},
          {"625-line to 709 primaries, I422_10LE", "I422_10LE", k625Line, "I422_10LE", k709}};
}

struct Entry {
  std::string name;
  std::unique_ptr<Contender> contender;
  std::vector<double> milliseconds{};
};

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

void take_turn(Entry& entry) {
  entry.contender->run();  // brings its own buffers back into the cache
  const auto start = std::chrono::steady_clock::now();
  for (int frame = 0; frame < kFramesPerTurn; ++frame) entry.contender->run();
  const std::chrono::duration<double, std::milli> elapsed =
      std::chrono::steady_clock::now() - start;
  entry.milliseconds.push_back(elapsed.count() / kFramesPerTurn);
}

void run(const Task& task) {
  const Picture picture =
      support::scene(format(task.in_format), task.width, task.height, task.in_colour);
  const bool light = task.changes_primaries();
  std::vector<Entry> entries;
  entries.push_back(
      {"ituconvert", make_element("ituconvert primaries-mode=display", task, picture)});
  entries.push_back(
      {"videoconvert",
       make_element(light ? "videoconvert dither=none gamma-mode=remap primaries-mode=fast"
                          : "videoconvert dither=none",
                    task, picture)});
  for (int round = 0; round < kRounds; ++round) std::ranges::for_each(entries, take_turn);

  Job job{{task.in_colour, {}}, {task.out_colour, {}}, Lines::progressive, {}};
  if (light) job.light = Light::display;
  const Picture formula = convert(picture, format(task.out_format), job);
  std::printf("%s\n", task.name.c_str());
  for (const Entry& entry : entries) {
    std::vector<double> ratios(kRounds);
    std::ranges::transform(entry.milliseconds, entries[0].milliseconds, ratios.begin(),
                           std::divides{});
    const support::Difference wrong = support::difference(entry.contender->result(), formula);
    std::printf("  %-14s %7.3f ms  %6.2f x  %8zu of %zu samples differ, by up to %d\n",
                entry.name.c_str(), median(entry.milliseconds), median(ratios), wrong.differing,
                wrong.samples, wrong.largest);
  }
  std::fflush(stdout);
}

}  // namespace
}  // namespace benchmark

int main(int argc, char** argv) try {
  gst_init(&argc, &argv);
  std::printf("Medians of %d turns; x is the time as a multiple of ituconvert's.\n",
              benchmark::kRounds);
  for (const benchmark::Task& task : benchmark::tasks()) {
    if (argc < 2 || task.name.find(argv[1]) != std::string::npos) benchmark::run(task);
  }
  return 0;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
