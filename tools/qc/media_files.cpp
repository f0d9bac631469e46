#include "qc/media_files.hpp"

#include <set>
#include "engine/base/text.hpp"

namespace tool {
namespace {

constexpr std::string_view kMediaExtensions =
    " .264 .265 .3gp .aac .ac3 .aif .aiff .asf .avi .bwf .caf .dif .dnxhd .dv .eac3 .f4v .flac "
    ".flv "
    ".gxf .h264 .h265 .hevc .ivf .lxf .m1v .m2t .m2ts .m2v .m4a .m4v .mjpeg .mka .mkv .mov .mp2 "
    ".mp3 "
    ".mp4 .mpeg .mpg .mts .mxf .nut .oga .ogg .ogv .opus .qt .rm .trp .ts .vob .w64 .wav .webm "
    ".wma "
    ".wmv .wtv .y4m ";
// FFmpeg would read the stills among these, and might mistake the others for a bare bitstream.
constexpr std::string_view kDocumentExtensions =
    " .bmp .csv .cube .doc .docx .dpx .edl .gif .htm .html .ini .jp2 .jpeg .jpg .json .log .md "
    ".md5 "
    ".pdf .png .ppm .psd .scc .sgi .srt .stl .tif .tiff .ttml .txt .vtt .webp .xls .xlsx .xml "
    ".zip ";

bool is_listed(const fs::path& name, std::string_view extensions) {
  std::string extension = itu::formatted(" {} ", name.extension().string());
  std::ranges::transform(extension, extension.begin(), g_ascii_tolower);
  return extensions.find(extension) != std::string_view::npos;
}

class Walker {
 public:
  Walker(fs::path left_out, QcReport& report) : left_out_{std::move(left_out)}, report_{report} {}

  void add_named(const fs::path& name) {
    if (!is_new(name)) return;
    if (std::error_code unknown; is_directory(name, unknown)) return add_folder(name);
    files.push_back({name});
  }

  std::vector<MediaFile> files;

 private:
  // This also ends a loop of symbolic links.
  bool is_new(const fs::path& name) {
    std::error_code unknown;
    const fs::path real = canonical(name, unknown);
    return seen_.insert(unknown ? name : real).second;
  }

  void add_folder(const fs::path& folder) {
    std::set<fs::path> names;
    std::error_code failure;
    for (fs::directory_iterator entry{folder, failure}; !failure && entry != end(entry);
         entry.increment(failure))
      names.insert(entry->path());
    if (failure)
      files.push_back({folder, false, "The folder cannot be read: " + failure.message() + "."});
    for (const fs::path& name : names) add_entry(name);
  }

  void add_entry(const fs::path& name) {
    std::error_code unknown;
    const bool is_media = is_listed(name, kMediaExtensions);
    if (name.filename().string().starts_with('.')) {
      ++report_.skipped_hidden;
    } else if (is_directory(name, unknown)) {
      if (!equivalent(name, left_out_, unknown) && is_new(name)) add_folder(name);
    } else if (is_listed(name, kDocumentExtensions) ||
               (!is_media && !is_regular_file(name, unknown))) {
      ++report_.skipped_documents;
    } else if (is_new(name)) {
      files.push_back({name, !is_media});
    }
  }

  fs::path left_out_;
  QcReport& report_;
  std::set<fs::path> seen_;
};

}  // namespace

std::vector<MediaFile> find_media_files(std::span<const std::string> names,
                                        const fs::path& left_out, QcReport& report) {
  Walker walker{left_out, report};
  for (const std::string& name : names) walker.add_named(name);
  return std::move(walker.files);
}

}  // namespace tool
