// Formatting of text, by {fmt}. The result does not depend on the application's locale.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

namespace itu {

std::string vformatted(fmt::string_view pattern, fmt::format_args arguments);

// This is fmt::format, with the formatter compiled only once, in text.cpp. Linking {fmt}'s library
// would add a run-time dependency, and its header-only mode would compile it again in every file.
template <class... Arguments>
std::string formatted(fmt::format_string<const Arguments&...> pattern,
                      const Arguments&... arguments) {
  return vformatted(pattern, fmt::make_format_args(arguments...));
}

// An empty text gives one empty part.
std::vector<std::string> split(std::string_view text, char separator);

template <class Strings>
std::string joined(const Strings& parts, std::string_view separator) {
  std::string result;
  for (const auto& part : parts) (result += result.empty() ? "" : separator) += part;
  return result;
}

}  // namespace itu
