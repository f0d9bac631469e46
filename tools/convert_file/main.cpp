// Usage: itu-convert-file FOLDER [FILE]. scripts/run builds and calls it.
#include <glib/gstdio.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "convert_file/transcode.hpp"
#include "standard/refusal.hpp"

namespace {

namespace fs = std::filesystem;

// A file that takes its name only once it is whole.
class Draft {
 public:
  explicit Draft(fs::path name) : name_{std::move(name)} {
    std::string pattern = name_.parent_path() / ".unfinished-XXXXXX";
    const int descriptor = g_mkstemp_full(pattern.data(), 0, 0666);
    if (descriptor < 0) {
      throw itu::Refusal{"Cannot write in ", name_.parent_path().string(), ": ", g_strerror(errno),
                         ". Choose another folder with -o."};
    }
    close(descriptor);
    path_ = pattern;
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { g_unlink(path_.c_str()); }

  [[nodiscard]] const fs::path& path() const { return path_; }
  void publish() const {
    fs::rename(path_, name_);
    std::cout << "Wrote: " << name_.string() << std::endl;
  }

 private:
  fs::path name_;
  fs::path path_;
};

void convert(const fs::path& input, const fs::path& folder) {
  if (std::error_code missing; !fs::is_regular_file(input, missing))
    throw itu::Refusal{fs::exists(input, missing) ? "It is not a file." : "There is no such file."};
  const fs::path stem = folder / input.stem().concat("-bt709");
  const fs::path movie_name = fs::path{stem}.concat(".mov");
  const fs::path preview_name = fs::path{stem}.concat(".png");
  for (const fs::path& name : {movie_name, preview_name}) {
    if (std::error_code missing; fs::equivalent(input, name, missing)) {
      throw itu::Refusal{"The output ", name.string(),
                         " is the same file. Choose another folder with -o."};
    }
  }
  const Draft movie{movie_name};
  const Draft preview{preview_name};
  tool::write_preview(tool::transcode(input, movie.path()).get(), preview.path());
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
  tool::catch_interrupts();
  const fs::path folder = argv[1];
  const fs::path input = argc == 3 ? argv[2] : folder / "sample-sd.mkv";
  try {
    std::error_code reported_by_draft;
    fs::create_directories(folder, reported_by_draft);
    if (argc == 2) {
      const Draft clip{input};
      tool::make_sample_clip(clip.path());
      clip.publish();
    }
    convert(input, folder);
    return 0;
  } catch (const std::exception& failure) {
    std::string line = itu::text("Cannot convert '", input.string(), "': ", failure.what());
    std::ranges::replace(line, '\n', ' ');
    std::cerr << (isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "") << line << '\n';
    return 1;
  }
}
