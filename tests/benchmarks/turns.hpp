// Contenders take turns, so that a change in the machine's load falls on all alike.
#pragma once

#include "benchmarks/contender.hpp"
#include "benchmarks/timing.hpp"

namespace benchmark {

inline constexpr int kRounds = 21;

struct Entry {
  std::string name;
  std::unique_ptr<Contender> contender;
  std::vector<double> milliseconds{};
};

inline double median_ratio(const Entry& top, const Entry& bottom) {
  std::vector<double> ratios(top.milliseconds.size());
  std::ranges::transform(top.milliseconds, bottom.milliseconds, ratios.begin(), std::divides{});
  return median(ratios);
}

inline void take_turns(std::vector<Entry>& entries, int frames = 4) {
  for (int round = 0; round < kRounds; ++round) {
    for (Entry& entry : entries) {
      entry.contender->run();  // brings its own buffers back into the cache
      entry.milliseconds.push_back(milliseconds_for([&] {
                                     for (int frame = 0; frame < frames; ++frame)
                                       entry.contender->run();
                                   }) /
                                   frames);
    }
  }
}

}  // namespace benchmark
