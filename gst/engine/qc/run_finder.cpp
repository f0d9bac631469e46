#include "engine/qc/run_finder.hpp"

#include <utility>

namespace itu::qc {

bool RunFinder::has_run() const {
  return run_ && run_->lasts(rule_.least_seconds) && run_->votes >= rule_.least_votes &&
         run_->votes >= rule_.least_share * (run_->votes + run_->votes_against);
}

void RunFinder::vote_for(const Passage& passage, double size) {
  // One stray vote must not pull the start of a later run forward.
  if (run_ && rule_.least_share > 0 && successive_against_ > 2 * run_->votes) end_run();
  if (!run_) {
    run_ = Run{passage, size};
    successive_against_ = 0;
  }
  run_->last = passage.last;
  run_->worst = std::max(run_->worst, size);
  run_->total += size;
  ++run_->votes;
  run_->votes_against += std::exchange(successive_against_, 0);
  if (is_announced_ || !has_run()) return;
  is_announced_ = true;
  Finding finding = describe_(*run_);
  finding.is_ongoing = true;
  findings_.add(std::move(finding), *run_);
}

void RunFinder::vote_against(const Place& place) {
  ++all_against_;
  if (run_ && ++successive_against_ >= rule_.ending_votes) end_run();
  abstain(place);
}

void RunFinder::abstain(const Place& place) {
  if (run_ && in_seconds(place.end - run_->last.end) > rule_.longest_pause) end_run();
}

void RunFinder::finish() {
  if (run_) run_->is_whole_stream = 10 * all_against_ <= run_->votes;
  end_run();
}

void RunFinder::end_run() {
  if (is_announced_) findings_.add(describe_(run_.value()), run_.value());
  run_.reset();
  is_announced_ = false;
}

}  // namespace itu::qc
