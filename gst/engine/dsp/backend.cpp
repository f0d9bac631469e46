#include "engine/dsp/backend.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

#include "engine/base/error.hpp"

namespace itu {

constexpr std::array<std::string_view, 3> kBackendNames{"scalar", "orc", "highway"};

std::string_view name_of(Backend backend) {
  return kBackendNames.at(static_cast<std::size_t>(backend));
}

Backend chosen_backend() {
  const std::span built = std::span{kBackendNames}.first(kHasHighway ? 3 : 2);
  const char* wanted = std::getenv("GST_ITU_BACKEND");
  if (wanted == nullptr || *wanted == '\0') return static_cast<Backend>(built.size() - 1);
  const auto found = std::ranges::find(built, wanted);
  if (found != built.end()) return static_cast<Backend>(found - built.begin());
  throw Error{
      "GST_ITU_BACKEND is '{}', which this build does not have. Unset it, or use one of: {}.",
      wanted, joined(built, ", ")};
}

bool may_execute_memory() {
  static const bool may = [] {
    void* page =
        mmap(nullptr, 1, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return page != MAP_FAILED && munmap(page, 1) == 0;
  }();
  return may;
}

}  // namespace itu
