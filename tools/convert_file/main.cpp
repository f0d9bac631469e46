// Usage: itu-convert-file [--system SYSTEM] FOLDER [FILE]. scripts/run builds and calls it.
#include "common/console.hpp"
#include "common/files.hpp"
#include "convert_file/transcode.hpp"
#include "standard/systems.hpp"

namespace {

using namespace tool;

void convert(const fs::path& input, const fs::path& folder, const std::string& system) {
  const std::string suffix = "-" + (system.empty() ? "bt709" : system);
  require_file(input);
  const Draft movie{folder / input.stem().concat(suffix + ".mov"), input};
  const Draft preview{folder / input.stem().concat(suffix + ".png"), input};
  write_picture(transcode(input, movie.path(), system).get(), preview.path());
  movie.publish();
  preview.publish();
}

}  // namespace

int main(int argc, char** argv) {
  std::string system;
  if (argc > 2 && std::string_view{argv[1]} == "--system") {
    system = argv[2];
    argv += 2;
    argc -= 2;
    if (std::ranges::count(itu::kSystems, system, &itu::System::nick) == 0) {
      print_failure("There is no system '" + system + "'. docs/systems.md lists them.");
      return 2;
    }
  }
  if (argc < 2 || argc > 3) {
    std::cerr << "Usage: itu-convert-file [--system SYSTEM] FOLDER [FILE]\n";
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
    convert(input, folder, system);
    return 0;
  } catch (const std::exception& failure) {
    print_failure(itu::text("Cannot convert '", input.string(), "': ", failure.what()));
    return 1;
  }
}
