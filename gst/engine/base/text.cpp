#define FMT_HEADER_ONLY
#include "engine/base/text.hpp"

#include <fmt/format.h>

namespace itu {

std::string vformatted(fmt::string_view pattern, fmt::format_args arguments) {
  return fmt::vformat(pattern, arguments);
}

}  // namespace itu
