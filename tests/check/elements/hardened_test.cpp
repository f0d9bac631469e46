// Tests that the plugin runs under a policy such as systemd's MemoryDenyWriteExecute. ORC would
// abort there if we called it.
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "support/conversions.hpp"
#include "support/test_pipeline.hpp"

namespace {

using namespace support;

// After this, mmap() can make executable only the private, read-only pages of a file.
void deny_executable_memory() {
  const auto load = [](std::size_t offset) {
    return sock_filter BPF_STMT(BPF_LD | BPF_W | BPF_ABS, static_cast<std::uint32_t>(offset));
  };
  const std::size_t protection = offsetof(seccomp_data, args[2]);
  std::array program{
      load(offsetof(seccomp_data, nr)),
      sock_filter BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 0, 6),
      load(protection),
      sock_filter BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 4),
      sock_filter BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_WRITE, 2, 0),
      load(offsetof(seccomp_data, args[3])),
      sock_filter BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, MAP_SHARED | MAP_ANONYMOUS, 0, 1),
      sock_filter BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
      sock_filter BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
  const sock_fprog filter{program.size(), program.data()};
  EXPECT(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0);
  EXPECT(mmap(nullptr, 1, PROT_READ | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED);
}

// Check runs each test in a new process, so the plugin is not loaded yet.
TEST(elements, elements_run_without_executable_memory) {
  deny_executable_memory();
  g_setenv("GST_ITU_BACKEND", "orc", TRUE);
  EXPECT_EQ(convert_colour({162, 44, 142}, "UYVY", "bt601", "I420", "bt709"),
            std::array{169, 44, 136});
  TestPipeline scaled{
      "itutestsrc pattern=white ! video/x-raw,width=64,height=36 ! ituconform system=720p50"};
  EXPECT_EQ(first_pixel(scaled.picture()), std::array{940, 512, 512});
}

}  // namespace
