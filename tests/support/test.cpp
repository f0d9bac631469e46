// The main program of the tests. CK_RUN_SUITE and CK_RUN_CASE choose what runs. With
// ITU_EVERY_NTH=n, a loop test of eight or more iterations runs only every nth of them.
#include "support/test.hpp"

#include <gst/gst.h>

#include <cmath>
#include <cstdlib>
#include <map>
#include <set>

#include "support/pictures.hpp"

namespace support {
namespace {

std::map<std::string, Suite*>& suites() {
  static std::map<std::string, Suite*> all;
  return all;
}

bool is_later_iteration = false;

std::string& context() {
  static std::string current;
  return current;
}

// The result is empty unless GST_TRACERS has the leak tracer, which frees objects as it lists them.
std::set<std::string> live_object_types() {
  std::set<std::string> types;
  GList* tracers = gst_tracing_get_active_tracers();
  for (const GList* one = tracers; one != nullptr; one = one->next) {
    if (!g_str_equal(G_OBJECT_TYPE_NAME(one->data), "GstLeaksTracer")) continue;
    // A thread drops its reference to its task only when it has been joined.
    gst_task_cleanup_all();
    GstStructure* found = nullptr;
    g_signal_emit_by_name(one->data, "get-live-objects", &found);
    const GValue* list = gst_structure_get_value(found, "live-objects-list");
    for (guint i = 0; i < gst_value_list_get_size(list); ++i) {
      const GstStructure* entry = gst_value_get_structure(gst_value_list_get_value(list, i));
      types.emplace(G_VALUE_TYPE_NAME(gst_structure_get_value(entry, "object")));
    }
    gst_structure_free(found);
  }
  g_list_free_full(tracers, gst_object_unref);
  return types;
}

}  // namespace

TestRegistration::TestRegistration(const char* suite, const TTest& test, int loops) noexcept {
  Suite*& holder = suites()[suite];
  if (holder == nullptr) holder = suite_create(suite);
  TCase* single = tcase_create(test.name);
  tcase_set_timeout(single, std::string_view{suite} == "slow" ? 7200 : 600);
  const char* stride = g_getenv("ITU_EVERY_NTH");
  const int step = stride != nullptr && loops >= 8 && std::string_view{suite} != "stress"
                       ? std::max(std::atoi(stride), 1)
                       : 1;
  for (int i = 0; i < loops; i += step) tcase_add_loop_test(single, &test, i, i + 1);
  suite_add_tcase(holder, single);
}

void set_context(const std::string& text) { context() = text; }

void fail(const char* file, int line, const std::string& message) {
  const std::string full =
      formatted("{}:{}: {} [{}]", file, line, message, context()).substr(0, 1500);
  ck_abort_msg("%s", full.c_str());
  std::abort();
}

void run_guarded(void (*body)(int), int index) {
  is_later_iteration = index > 1;
  mark_point();
  try {
    body(index);
  } catch (const std::exception& failure) {
    fail("exception", 0, failure.what());
  }
  if (const std::set<std::string> types = live_object_types(); !types.empty())
    fail("tracer", 0, "leaked " + itu::joined(types, ", "));
}

void expect_near(const char* file, int line, const char* what, double got, double wanted,
                 double tolerance) {
  if (!(std::abs(got - wanted) <= tolerance)) {
    fail(file, line, formatted("{} is {}, off {} by {}", what, got, wanted, got - wanted));
  }
}

void expect_says(const char* file, int line, const std::vector<std::string>& texts,
                 const std::vector<std::string>& parts) {
  if (texts.size() != 1)
    fail(file, line, formatted("{} messages, not one: {}", texts.size(), show(texts)));
  for (const std::string& part : parts) {
    if (texts[0].find(part) == std::string::npos)
      fail(file, line, formatted("no '{}' in: {}", part, texts[0]));
  }
}

void expect_picture(const char* file, int line, const Difference& found, int tolerance) {
  if (found.largest > tolerance)
    fail(file, line, formatted("{} samples differ; {}", found.differing, found.worst));
}

}  // namespace support

// LeakSanitizer takes longer than most tests, so it checks only two iterations of a loop test.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::visibility("default")]] int __lsan_is_turned_off() {
  return support::is_later_iteration ? 1 : 0;
}

// GLib leaks its first table of quarks on purpose, and makes it before main(). A pointer to it here
// avoids a suppression, which would have to cover every g_malloc().
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::visibility("default")]] void __sanitizer_malloc_hook(const volatile void* block,
                                                                       std::size_t size) {
  static const volatile void* volatile quarks = nullptr;
  if (quarks == nullptr && size == 2048 * sizeof(char*)) quarks = block;
}

int main(int argc, char** argv) {
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  gst_init(&argc, &argv);
  SRunner* runner = srunner_create(nullptr);
  for (const auto& [name, suite] : support::suites()) {
    if ((name != "slow" && name != "planted") || g_getenv("CK_RUN_SUITE") != nullptr)
      srunner_add_suite(runner, suite);
  }
  srunner_run_all(runner, CK_ENV);
  const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
  srunner_free(runner);
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

// Fontconfig links its one configuration by offsets, which the leak checker cannot follow.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::visibility("default")]] const char* __lsan_default_suppressions() {
  return "leak:libfontconfig.so";
}
