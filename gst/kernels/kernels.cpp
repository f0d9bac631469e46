#include "kernels/kernels.hpp"

#include <glib.h>
#include <sys/mman.h>

#include <mutex>

#include "kernels/backends.hpp"
#include "standard/refusal.hpp"

namespace itu {
namespace {

// From the slowest to the fastest.
constexpr std::array kBackends{Backend::scalar, Backend::orc,
#ifdef HAVE_HIGHWAY
                               Backend::highway
#endif
};

}  // namespace

std::string_view name_of(Backend backend) {
  constexpr std::array<std::string_view, 3> kNames{"scalar", "orc", "highway"};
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

bool may_execute_memory() {
  static const bool may = [] {
    void* page =
        mmap(nullptr, 1, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return page != MAP_FAILED && munmap(page, 1) == 0;
  }();
  return may;
}

Kernels make_kernels(Backend backend) {
  Kernels table;
  scalar::install_packing(table);
  scalar::install_arithmetic(table);
  scalar::install_light(table);
  scalar::install_fused(table);
  scalar::install_loops(table);
  if (backend >= Backend::orc && may_execute_memory()) {
    static std::once_flag compiled;
    std::call_once(compiled, orc::compile_programs);
    orc::install_packing(table);
    orc::install_arithmetic(table);
  }
#ifdef HAVE_HIGHWAY
  if (backend >= Backend::highway) {
    highway::install_packing(table);
    highway::install_arithmetic(table);
    highway::install_floating(table);
    highway::install_fused_ycbcr(table);
    highway::install_fused_rgb(table);
    highway::install_loops(table);
    highway::install_ten_bits(table);
  }
#endif
  return table;
}

const Kernels& kernels_of(Backend backend) {
  static const std::array tables{make_kernels(Backend::scalar), make_kernels(Backend::orc),
                                 make_kernels(Backend::highway)};
  return tables.at(static_cast<std::size_t>(backend));
}

}  // namespace itu
