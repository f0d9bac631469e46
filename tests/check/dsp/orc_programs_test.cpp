// ORC falls back to C without a word when a program does not compile.
#include <glib.h>
#include <orc/orc.h>
#include <orc/orcparse.h>

#include <filesystem>
#include <fstream>
#include <future>
#include <span>

#include "engine/image/kernels/kernels.hpp"
#include "support/test.hpp"

namespace {

// ORC has no NEON code for two of its instructions on doubles.
bool may_run_as_c(std::string_view name) {
  return orc_target_get_name(orc_target_get_default()) == std::string_view{"neon"} &&
         (name == "itu_orc_widen" || name == "itu_orc_wide_finish");
}

TEST(native, every_orc_program_compiles_to_native_code) {
  orc_init();
  int compiled = 0;
  for (const auto& entry : std::filesystem::directory_iterator{ITU_ORC_DIR}) {
    if (entry.path().extension() != ".orc") continue;
    std::ifstream file{entry.path()};
    const std::string source{std::istreambuf_iterator<char>{file}, {}};
    OrcProgram** programs = nullptr;
    char* log = nullptr;
    const int count = orc_parse_full(source.c_str(), &programs, &log);
    support::set_context(entry.path().filename());
    EXPECT_EQ(std::string{log != nullptr ? log : ""}, "");
    for (OrcProgram* program : std::span{programs, static_cast<std::size_t>(count)}) {
      support::set_context(orc_program_get_name(program));
      EXPECT(orc_program_compile(program) == ORC_COMPILE_RESULT_OK ||
             may_run_as_c(orc_program_get_name(program)));
      orc_program_free(program);
      ++compiled;
    }
    g_free(programs);
    g_free(log);
  }
  EXPECT(compiled > 0);
}

TEST(native, our_programs_wait_while_a_stock_element_compiles_its_own) {
  orc_once_mutex_lock();
  const std::future ours =
      std::async(std::launch::async, itu::ImageKernels::make, itu::Backend::orc);
  const std::future_status meanwhile = ours.wait_for(std::chrono::milliseconds{500});
  orc_once_mutex_unlock();
  EXPECT(meanwhile == std::future_status::timeout);
}

}  // namespace
