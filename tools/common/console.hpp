// What a command prints, from any thread.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <mutex>
#include <set>

#include "engine/base/error.hpp"

namespace tool {

inline std::string counted(long count, std::string_view noun) {
  return itu::formatted("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class Console {
 public:
  void say(const std::string& line) {
    const std::scoped_lock lock{mutex_};
    std::cout << (terminal_ ? "\r\033[K" : "") << line << std::endl;
  }

  void say_once(const std::string& line) {
    std::unique_lock lock{mutex_};
    if (!said_.insert(line).second) return;
    lock.unlock();
    say(line);
  }

  // One line that rewrites itself on a terminal; elsewhere a line for each tenth.
  void progress(std::string_view activity, int percent, long frames) {
    const std::scoped_lock lock{mutex_};
    const std::string line =
        itu::formatted("{}: {}% ({})", activity, percent, counted(frames, "frame"));
    if (terminal_) {
      std::cout << "\r\033[K" << line << std::flush;
    } else if (percent / 10 > tenths_) {
      std::cout << line << std::endl;
    }
    tenths_ = std::max(tenths_, percent / 10);
  }

 private:
  std::mutex mutex_;
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  std::set<std::string> said_;
  int tenths_ = -1;
};

inline void print_failure(std::string line) {
  std::ranges::replace(line, '\n', ' ');
  std::cerr << (isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "") << line << '\n';
}

}  // namespace tool
