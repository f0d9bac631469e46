// Times tone mapping and a 3D table beside FFmpeg's filters, each from and to Y'CbCr.
#include <glib/gstdio.h>

#include <cstdio>

#include "benchmarks/comparison.hpp"
#include "reference/cube.hpp"
#include "reference/hdr.hpp"
#include "support/pictures.hpp"

namespace benchmark {

void compare_tone_mapping() {
  using namespace reference;
  const Task task{"", "I422_10LE", kHlgColour, "I422_10LE", {}};
  const std::array pictures{
      support::scene(format(task.in_format), task.width, task.height, task.in_colour)};
  const auto compare = [&](const std::string& name, const std::string& ours,
                           const std::string& filters) {
    Comparison comparison;
    comparison.add("", make_element(ours, task, pictures[0]));
    comparison.add("", make_ffmpeg(filters, task, pictures));
    const std::vector<Entry>& entries = comparison.run(1);
    std::printf("  %-28s %7.2f ms", name.c_str(), median(entries[0].milliseconds));
    if (entries.size() > 1) std::printf(", FFmpeg %5.2f x", entries[1].ratio_to(entries[0]));
    std::printf("\n");
  };
  std::printf("HLG to SDR, I422_10LE\n");
  compare("ituconvert", "ituconvert",
          "zscale=tin=arib-std-b67:pin=bt2020:min=bt2020nc:rin=tv:t=linear:npl=203:p=bt709,format="
          "gbrpf32le,"
          "tonemap=hable:desat=0:peak=5,zscale=t=bt709:m=bt709:r=tv,format=yuv422p10le");

  const std::string file =
      std::string{g_get_tmp_dir()} + "/itu-benchmark-" + std::to_string(g_random_int()) + ".cube";
  for (const int size : {33, 65}) {
    g_file_set_contents(file.c_str(),
                        Cube{3, size}.sample(HdrConversion{kHlgColour, {}, {}}).text().c_str(), -1,
                        nullptr);
    compare("itulut, " + std::to_string(size) + " points", "itulut location=" + file,
            "lut3d=" + file + ":interp=tetrahedral,format=yuv422p10le");
  }
  g_remove(file.c_str());
}

}  // namespace benchmark
