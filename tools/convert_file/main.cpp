// Usage: itu-convert-file FOLDER [FILE]. scripts/run builds and calls it.
#include "common/console.hpp"
#include "common/files.hpp"
#include "convert_file/transcode.hpp"

namespace {

using namespace tool;

void convert(const fs::path& input, const fs::path& folder) {
  require_file(input);
  const Draft movie{folder / input.stem().concat("-bt709.mov"), input};
  const Draft preview{folder / input.stem().concat("-bt709.png"), input};
  write_picture(transcode(input, movie.path()).get(), preview.path());
  movie.publish();
  preview.publish();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2 || argc > 3) {
    std::cerr << "Usage: itu-convert-file FOLDER [FILE]\n";
    return 2;
  }
  gst_init(nullptr, nullptr);
  catch_interrupts();
  const fs::path folder = argv[1];
  const fs::path input = argc == 3 ? argv[2] : folder / "sample-sd.mkv";
  try {
    if (argc == 2) {
      const Draft clip{input};
      make_sample_clip(clip.path());
      clip.publish();
    }
    convert(input, folder);
    return 0;
  } catch (const std::exception& failure) {
    print_failure(itu::text("Cannot convert '", input.string(), "': ", failure.what()));
    return 1;
  }
}
