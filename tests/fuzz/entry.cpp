// The entry point of every fuzz target. It makes a critical GLib message end the run.
#include <gst/gst.h>

#include "fuzz/fuzz.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer requires this name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (!gst_is_initialized()) {
    g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
    gst_init(nullptr, nullptr);
  }
  fuzz::run(fuzz::Input{{data, size}});
  return 0;
}
