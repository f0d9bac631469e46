#include "common/console.hpp"

#include <cmath>

namespace tool {

void Console::print(const std::string& line) {
  const std::scoped_lock lock{mutex_};
  std::cout << (is_terminal_ ? kEraseLine : "") << line << std::endl;
}

void Console::print_once(const std::string& line) {
  std::unique_lock lock{mutex_};
  if (!printed_.insert(line).second) return;
  lock.unlock();
  print(line);
}

std::string Console::progress_line(std::string_view activity, double done,
                                   const std::string& count) {
  const Clock::time_point now = Clock::now();
  if (activity != activity_ || done_ >= 1) {
    activity_ = activity;
    activity_start_ = now;
    printed_tenths_ = -1;
  }
  done_ = done;
  constexpr int kBarLength = 20;
  const std::string bar = itu::formatted(
      "[{:<{}}] ", std::string(static_cast<int>(done * kBarLength), '#'), kBarLength);
  std::string line = itu::formatted("{}: {}{}%{}", activity, is_terminal_ ? bar : "",
                                    static_cast<int>(100 * done), count);
  // An estimate from less than this would mostly measure the time to start.
  constexpr double kLeastSeconds = 0.5;
  const double seconds = std::chrono::duration<double>{now - activity_start_}.count();
  if (seconds < kLeastSeconds || done <= 0 || done >= 1) return line;
  const long left = std::lround(std::ceil(seconds * (1 - done) / done));
  return itu::formatted("{}, {}:{:02} left", line, left / 60, left % 60);
}

void Console::progress(std::string_view activity, double done, long frames) {
  const std::scoped_lock lock{mutex_};
  const std::string line =
      progress_line(activity, done, itu::formatted(" ({})", count_text(frames, "frame")));
  const auto tenths = static_cast<int>(10 * done);
  if (is_terminal_) {
    std::cout << kEraseLine << line << std::flush;
  } else if (tenths > printed_tenths_) {
    std::cout << line << std::endl;
  }
  printed_tenths_ = std::max(printed_tenths_, tenths);
}

void Console::minor_progress(std::string_view activity, double done) {
  const std::scoped_lock lock{mutex_};
  const bool has_moved =
      activity != activity_ || static_cast<int>(100 * done) != static_cast<int>(100 * done_);
  if (is_terminal_ && has_moved)
    std::cout << kEraseLine << progress_line(activity, done, "") << std::flush;
}

}  // namespace tool
