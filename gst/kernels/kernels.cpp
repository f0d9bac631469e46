#include "kernels/kernels.hpp"

#include <glib.h>

#include "kernels/backends.hpp"
#include "standard/refusal.hpp"

namespace itu {
namespace {

// From the slowest to the fastest.
constexpr std::array kBackends{Backend::scalar, Backend::orc};

Kernels make_table(Backend backend) {
  Kernels table;
  scalar::install_packing(table);
  scalar::install_arithmetic(table);
  scalar::install_light(table);
  if (backend >= Backend::orc) {
    orc::install_packing(table);
    orc::install_arithmetic(table);
  }
  return table;
}

}  // namespace

std::string_view name_of(Backend backend) {
  constexpr std::array<std::string_view, 2> kNames{"scalar", "orc"};
  return kNames.at(static_cast<std::size_t>(backend));
}

Backend chosen_backend() {
  const char* wanted = g_getenv("GST_ITU_BACKEND");
  if (wanted == nullptr || *wanted == '\0') return kBackends.back();
  std::string known;
  for (const Backend backend : kBackends) {
    if (name_of(backend) == wanted) return backend;
    known += text(known.empty() ? "" : ", ", name_of(backend));
  }
  throw Refusal{"GST_ITU_BACKEND is '",      wanted, "', which this build does not have. ",
                "Unset it, or use one of: ", known,  "."};
}

const Kernels& kernels_of(Backend backend) {
  static const std::array tables{make_table(Backend::scalar), make_table(Backend::orc)};
  return tables.at(static_cast<std::size_t>(backend));
}

}  // namespace itu
