// Times ituscale beside zimg and videoconvertscale, each with Lanczos and on one thread.
#include <cstdio>

#include "benchmarks/comparison.hpp"
#include "support/pictures.hpp"

namespace benchmark {

void compare_scalers() {
  using namespace reference;
  constexpr Colour kHd{kLimited, kMatrix709, 5, 1};
  constexpr Colour kSd{kLimited, kMatrix601, 5, 1};
  constexpr Colour kGraphics{kFull, kRgb, 5, 1};
  std::printf("Scalers: ms for a frame, and the time as a multiple of ituscale's\n");
  // zimg needs aligned rows, so the SD picture is the 704 samples that make up the 16:9 picture.
  for (const Task& task :
       {Task{"720 to 1080 lines", "I422_10LE", kHd, "I422_10LE", kHd, 1280, 720, 1920, 1080},
        Task{"1080 to 720 lines", "I422_10LE", kHd, "I422_10LE", kHd, 1920, 1080, 1280, 720},
        Task{"2160 to 1080 lines", "I422_10LE", kHd, "I422_10LE", kHd, 3840, 2160, 1920, 1080},
        Task{"576 UYVY to 1080 v210", "UYVY", kSd, "v210", kHd, 704, 576, 1920, 1080},
        Task{"720 to 1080 lines, RGBA", "RGBA", kGraphics, "RGBA", kGraphics, 1280, 720, 1920,
             1080},
        Task{"The same, opaque", "RGBA", kGraphics, "RGBA", kGraphics, 1280, 720, 1920, 1080}}) {
    Picture picture =
        support::scene(format(task.in_format), task.width, task.height, task.in_colour);
    if (task.name == "The same, opaque") std::ranges::fill(picture.components[3].values, 255);
    Comparison comparison;
    comparison.add("ituscale", make_element("ituscale add-borders=false", task, picture));
#ifdef HAVE_ZIMG
    if (!picture.format.has(3)) comparison.add("zimg", make_zimg(task, picture));
#endif
    comparison.add("videoconvertscale",
                   make_element("videoconvertscale method=lanczos dither=none add-borders=false",
                                task, picture));
    const std::vector<Entry>& entries = comparison.run(2);
    for (const Entry& entry : entries) {
      std::printf("  %-24s %-18s %8.3f ms %7.2f x\n", task.name.c_str(), entry.name.c_str(),
                  median(entry.milliseconds), entry.ratio_to(entries[0]));
    }
  }
}

}  // namespace benchmark
