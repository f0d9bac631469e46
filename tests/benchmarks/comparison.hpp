// Times several contenders against each other. They take turns, so that a change in the machine's
// load affects all of them equally.
#pragma once

#include "benchmarks/contender.hpp"
#include "benchmarks/timing.hpp"

namespace benchmark {

inline constexpr int kRounds = 21;

struct Entry {
  std::string name;
  std::unique_ptr<Contender> contender;
  std::vector<double> milliseconds{};  // This holds the time for one frame, in each round.

  // Returns the median, over the rounds, of this entry's time divided by the other's.
  [[nodiscard]] double ratio_to(const Entry& other) const {
    std::vector<double> ratios(milliseconds.size());
    std::ranges::transform(milliseconds, other.milliseconds, ratios.begin(), std::divides{});
    return median(ratios);
  }
};

struct Comparison {
  std::vector<Entry> entries;

  // A null contender, which stands for a library that cannot do the task, is left out.
  void add(const std::string& name, std::unique_ptr<Contender> contender) {
    if (contender) entries.push_back({name, std::move(contender)});
  }

  // Times `frames` frames in each turn, and returns the entries in the order of adding.
  const std::vector<Entry>& run(int frames = 4) {
    for (int round = 0; round < kRounds; ++round) {
      for (Entry& entry : entries) {
        entry.contender->run();  // This brings its buffers back into the cache.
        const double time = milliseconds_for([&] {
          for (int frame = 0; frame < frames; ++frame) entry.contender->run();
        });
        entry.milliseconds.push_back(time / frames);
      }
    }
    return entries;
  }
};

}  // namespace benchmark
