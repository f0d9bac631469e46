// Prints a command's messages and progress. Any thread may print.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <mutex>
#include <set>

#include "engine/base/text.hpp"

namespace tool {

// On a terminal, this erases the progress line and returns to its start.
inline constexpr const char* kEraseLine = "\r\033[K";

// Returns text such as "1 frame" or "25 frames".
inline std::string count_text(long count, std::string_view noun) {
  return itu::formatted("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class Console {
 public:
  void print(const std::string& line) {
    const std::scoped_lock lock{mutex_};
    std::cout << (is_terminal_ ? kEraseLine : "") << line << std::endl;
  }

  void print_once(const std::string& line) {
    std::unique_lock lock{mutex_};
    if (!printed_.insert(line).second) return;
    lock.unlock();
    print(line);
  }

  // A terminal shows one line that is rewritten. A file or a pipe gets a new line for every 10%.
  void progress(std::string_view activity, int percent, long frames) {
    const std::scoped_lock lock{mutex_};
    const auto line =
        itu::formatted("{}: {}% ({})", activity, percent, count_text(frames, "frame"));
    if (is_terminal_) {
      std::cout << kEraseLine << line << std::flush;
    } else if (percent / 10 > printed_tenths_) {
      std::cout << line << std::endl;
    }
    printed_tenths_ = std::max(printed_tenths_, percent / 10);
  }

 private:
  std::mutex mutex_;
  bool is_terminal_ = isatty(STDOUT_FILENO) != 0;
  std::set<std::string> printed_;
  int printed_tenths_ = -1;
};

// An error always takes exactly one line of standard error.
inline void print_error(std::string line) {
  std::ranges::replace(line, '\n', ' ');
  std::cerr << (isatty(STDERR_FILENO) != 0 ? kEraseLine : "") << line << '\n';
}

}  // namespace tool
