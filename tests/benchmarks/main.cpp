// itu-benchmark times ituconvert beside other converters, and then runs the other sections.
//
// Usage: itu-benchmark [NAME]
// NAME is any part of the name of a task in tasks(), or of a section in main().
#include <algorithm>
#include <cstdio>

#include "benchmarks/comparison.hpp"
#include "reference/hdr.hpp"
#include "support/pictures.hpp"

namespace benchmark {
namespace {

using namespace reference;

constexpr const char* kOurs = "ituconvert primaries-mode=display";

constexpr Colour k709{kLimited, kMatrix709, 5, 1};
constexpr Colour k709Full{kFull, kMatrix709, 5, 1};
constexpr Colour k601Matrix{kLimited, kMatrix601, 5, 1};
constexpr Colour k625Line{kLimited, kMatrix601, 5, 3};
constexpr Colour k2020{kLimited, kMatrix2020, 13, kPrimaries2020};
constexpr Colour kComputerRgb{kFull, kRgb, 5, 1};

std::vector<Task> tasks() {
  return {{"601 to 709, I422_10LE", "I422_10LE", k601Matrix, "I422_10LE", k709},
          {"601 to 709, v210", "v210", k601Matrix, "v210", k709},
          {"601 to 709, UYVY", "UYVY", k601Matrix, "UYVY", k709},
          {"601 to 709, I420", "I420", k601Matrix, "I420", k709},
          {"BGRx to I422_10LE", "BGRx", kComputerRgb, "I422_10LE", k709},
          {"I422_10LE to BGRx", "I422_10LE", k709, "BGRx", kComputerRgb},
          {"Full to limited, I422_10LE", "I422_10LE", k709Full, "I422_10LE", k709},
          {"625-line to 709 primaries, I422_10LE", "I422_10LE", k625Line, "I422_10LE", k709},
          {"v210 to I422_10LE", "v210", k709, "I422_10LE", k709},
          {"I422_10LE to v210", "I422_10LE", k709, "v210", k709},
          {"UYVY to v210", "UYVY", k709, "v210", k709},
          {"NV12 to BGRx", "NV12", k709, "BGRx", kComputerRgb},
          {"BT.2020 to 709 primaries, I422_10LE", "I422_10LE", k2020, "I422_10LE", k709},
          {"HDR: SDR to HLG, I422_10LE", "I422_10LE", k709, "I422_10LE", kHlgColour},
          {"HDR: HLG to PQ, I422_10LE", "I422_10LE", kHlgColour, "I422_10LE", kPqColour}};
}

Picture picture_for(const Task& task) {
  return support::scene(format(task.in_format), task.width, task.height, task.in_colour);
}

void compare_converters(const Task& task) {
  const Picture picture = picture_for(task);
  Comparison comparison;
  const bool light = task.changes_light();
  comparison.add("ituconvert", make_element(kOurs, task, picture));
  comparison.add(
      "videoconvert",
      make_element(light ? "videoconvert dither=none gamma-mode=remap primaries-mode=fast"
                         : "videoconvert dither=none",
                   task, picture));
#ifdef HAVE_ZIMG
  comparison.add("zimg", make_zimg(task, picture));
#endif
#ifdef HAVE_LIBYUV
  comparison.add("libyuv", make_libyuv(task, picture));
#endif
#ifdef HAVE_SWSCALE
  comparison.add("swscale", make_swscale(task, picture));
#endif
  comparison.add("memcpy", make_memcpy(task, picture));
  const std::vector<Entry>& entries = comparison.run();

  ConversionSpec job{{task.in_colour, {}}, {task.out_colour, {}}, RowStructure::progressive, {}};
  if (task.out_colour.transfer >= kPq) {
    job.mapping = HdrConversion{task.in_colour, task.out_colour, {}};
  } else if (task.changes_light()) {
    job.light = reference::Light::display;
  }
  const Picture formula = convert(picture, format(task.out_format), job);
  std::printf("%s\n", task.name.c_str());
  for (const Entry& entry : entries) {
    std::printf("  %-14s %7.3f ms %7.2f x", entry.name.c_str(), median(entry.milliseconds),
                entry.ratio_to(entries[0]));
    if (const std::optional<Picture> result = entry.contender->result()) {
      const support::Difference wrong = support::difference(*result, formula);
      std::printf(" %8zu of %zu samples differ, by up to %d", wrong.differing, wrong.samples,
                  wrong.largest);
    }
    std::printf("\n");
  }
  std::fflush(stdout);
}

void compare_threads() {
  const Task task = tasks().at(7);
  Comparison comparison;
  comparison.add("", make_element(kOurs, task, picture_for(task)));
  comparison.add("", make_element(kOurs + std::string{" n-threads=2"}, task, picture_for(task)));
  const std::vector<Entry>& entries = comparison.run();
  std::printf("Threads: %s\n  two threads    %7.3f ms, %.2f times as fast as one\n",
              task.name.c_str(), median(entries[1].milliseconds), entries[0].ratio_to(entries[1]));
}

void compare_sizes() {
  std::printf("Sizes: time a pixel at 7680x4320 over that at 1920x1080\n");
  for (const int index : {0, 3, 5}) {
    const Task small = tasks().at(index);
    Task large = small;
    large.out_width = large.width *= 4;
    large.out_height = large.height *= 4;
    Comparison comparison;
    for (const Task& task : {small, large}) {
      const Picture picture = picture_for(task);
      comparison.add("", make_element(kOurs, task, picture));
      comparison.add("", make_memcpy(task, picture));
    }
    const std::vector<Entry>& entries = comparison.run();
    std::printf("  %-28s %5.2f, memcpy %5.2f\n", small.name.c_str(),
                entries[2].ratio_to(entries[0]) / 16, entries[3].ratio_to(entries[1]) / 16);
  }
}

void time_negotiation() {
  double worst = 0;
  for (const Task& task : tasks()) {
    const auto element = make_element(kOurs, task, picture_for(task));
    element->run();
    worst = std::max(worst, milliseconds_for([&] { element->change_caps(); }));
  }
  std::printf("Set-up: new caps take %.2f ms in the worst job\n", worst);
}

}  // namespace
}  // namespace benchmark

int main(int argc, char** argv) try {
  gst_init(&argc, &argv);
  std::printf("Medians of %d turns; x is the time as a multiple of ituconvert's.\n",
              benchmark::kRounds);
  const auto wanted = [&](std::string_view name) {
    return argc < 2 || name.find(argv[1]) != std::string::npos;
  };
  for (const benchmark::Task& task : benchmark::tasks()) {
    if (wanted(task.name)) benchmark::compare_converters(task);
  }
  if (wanted("Threads")) benchmark::compare_threads();
  if (wanted("Sizes")) benchmark::compare_sizes();
  if (wanted("Set-up")) benchmark::time_negotiation();
  if (wanted("Kernels")) benchmark::compare_kernels();
  if (wanted("HDR: tone mapping and tables")) benchmark::compare_tone_mapping();
  if (wanted("Scalers")) benchmark::compare_scalers();
  if (wanted("Sources")) benchmark::compare_sources();
  if (wanted("Levels")) benchmark::compare_levels();
  if (wanted("Cadence")) benchmark::compare_cadence();
  if (wanted("Motion")) benchmark::compare_motion();
  if (wanted("Raster")) benchmark::compare_rasters();
  if (wanted("Inspection")) benchmark::compare_inspection();
  if (wanted("RTP")) benchmark::compare_rtp();
  return 0;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
