#include "engine/base/text_file.hpp"

#include <glib.h>

#include <algorithm>
#include <memory>

#include "engine/base/error.hpp"

namespace itu {

using GlibText = std::unique_ptr<char, decltype(&g_free)>;

// Editors on Windows start a file with a byte-order mark, and may save it as UTF-16.
std::string plain_text(std::string bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    const GlibText converted{
        g_convert(bytes.data(), std::ssize(bytes), "UTF-8", "UTF-16", nullptr, nullptr, nullptr),
        g_free};
    if (converted) bytes = converted.get();
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  std::ranges::replace(bytes, '\r', '\n');
  return bytes;
}

std::string read_text_file(const std::filesystem::path& file, std::string_view kind) {
  constexpr std::uintmax_t kLargestFile = 1 << 20;
  std::error_code failure;
  if (const std::uintmax_t size = file_size(file, failure); failure || size > kLargestFile)
    throw ReadError{"{}. Give the name of {}.",
                    failure ? failure.message() : "It is larger than 1 MiB", kind};
  char* bytes = nullptr;
  gsize size = 0;
  if (!g_file_get_contents(file.c_str(), &bytes, &size, nullptr))
    throw ReadError{"It cannot be read. Check its permissions."};
  return plain_text({GlibText{bytes, g_free}.get(), size});
}

}  // namespace itu
