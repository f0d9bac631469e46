// Prints a command's messages and progress. Any thread may print.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <mutex>
#include <set>

#include "elements/wrappers/owned.hpp"
#include "engine/base/text.hpp"

namespace tool {

// On a terminal, this erases the progress line and returns to its start.
inline constexpr const char* kEraseLine = "\r\033[K";

// Returns text such as "1 frame" or "25 frames".
inline std::string count_text(long count, std::string_view noun) {
  return itu::formatted("{} {}{}", count, noun, count == 1 ? "" : "s");
}

// Replaces each byte that is not UTF-8, as those of an old file name may be.
inline std::string valid_text(const std::string& bytes) {
  return itu::take_string(g_utf8_make_valid(bytes.data(), std::ssize(bytes)));
}

// Frees standard output for a movie. Everything that a command prints then goes to standard error.
inline void print_to_standard_error() { std::cout.rdbuf(std::cerr.rdbuf()); }

class Console {
 public:
  void print(const std::string& line);
  void print_once(const std::string& line);

  // `done` runs from 0 to 1. A terminal shows one line with a bar, which is rewritten. A file or a
  // pipe gets a new line for every 10%.
  void progress(std::string_view activity, double done, long frames);
  // This is for a step that is short beside the whole job, so only a terminal shows it.
  void minor_progress(std::string_view activity, double done);
  // Erases the progress line of a terminal.
  void end_progress() const { std::cout << (is_terminal_ ? kEraseLine : ""); }

 private:
  using Clock = std::chrono::steady_clock;

  std::string progress_line(std::string_view activity, double done, const std::string& count);

  std::mutex mutex_;
  bool is_terminal_ =
      isatty(std::cout.rdbuf() == std::cerr.rdbuf() ? STDERR_FILENO : STDOUT_FILENO) != 0;
  std::set<std::string> printed_;
  std::string activity_;
  Clock::time_point activity_start_;
  double done_ = 0;
  int printed_tenths_ = -1;
};

// An error always takes exactly one line of standard error.
inline void print_error(std::string line) {
  std::ranges::replace(line, '\n', ' ');
  std::cerr << (isatty(STDERR_FILENO) != 0 ? kEraseLine : "") << line << '\n';
}

}  // namespace tool
