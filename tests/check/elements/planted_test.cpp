// Deliberate faults that the sanitizers and the leak tracer must report, to show that those tools
// work. scripts/test-with runs each of them alone.
#include <gst/gst.h>

#include <thread>

#include "support/test.hpp"

namespace {

// One thread takes the lock, and the other does not.
TEST(planted, a_race) {
  static GMutex mutex;
  static volatile int shared = 0;
  std::thread other{[] {
    g_mutex_lock(&mutex);
    shared = 1;
    g_mutex_unlock(&mutex);
  }};
  g_usleep(50'000);
  shared = 2;
  other.join();
  EXPECT(shared != 0);
}

TEST(planted, a_leaked_string) {
  std::thread{[] { EXPECT(g_strdup_printf("%d", 709) != nullptr); }}.join();
}

TEST(planted, a_leaked_buffer) { EXPECT(gst_buffer_new() != nullptr); }

}  // namespace
