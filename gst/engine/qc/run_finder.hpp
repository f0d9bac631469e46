// Joins the frames that show a fault into runs, and makes a finding of each run that is long
// enough. A frame may also show nothing either way, as a still picture does of its field order.
#pragma once

#include <functional>
#include <optional>

#include "engine/qc/finding.hpp"

namespace itu::qc {

struct Run : Passage {
  double worst = 0;  // This is the largest size that came with a vote.
  double total = 0;
  std::int64_t votes = 0;
  std::int64_t votes_against = 0;
  bool is_whole_stream = false;  // Hardly any frame of the stream voted against it.

  [[nodiscard]] double mean() const { return total / static_cast<double>(votes); }
};

struct RunRule {
  double least_seconds = 0;
  double least_votes = 1;
  // The votes must be at least this share of all that are cast within the run.
  double least_share = 0;
  // The run ends after so many successive votes against it, or after so long without a vote for it.
  int ending_votes = 1;
  double longest_pause = 10;
};

class RunFinder {
 public:
  using Describe = std::function<Finding(const Run& run)>;

  RunFinder(Findings& findings, const RunRule& rule, Describe describe)
      : findings_{findings}, rule_{rule}, describe_{std::move(describe)} {}

  void vote_for(const Passage& passage, double size = 0);
  void vote_against(const Place& place);
  void abstain(const Place& place);
  void vote(bool shows_fault, const Place& place, double size = 0) {
    shows_fault ? vote_for({place, place}, size) : vote_against(place);
  }
  void finish();

  // Returns true while a run goes on that is long enough to be a finding.
  [[nodiscard]] bool has_run() const;

 private:
  void end_run();

  Findings& findings_;
  RunRule rule_;
  Describe describe_;
  std::optional<Run> run_;
  bool is_announced_ = false;
  int successive_against_ = 0;
  std::int64_t all_against_ = 0;
};

}  // namespace itu::qc
