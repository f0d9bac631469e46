// The costs in this file have no unit. Only their sizes relative to each other matter.
#include "engine/cadence/tracker.hpp"

#include <cmath>
#include <limits>

namespace itu {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::infinity();
constexpr double kBreakCost = 5;
constexpr double kMidFrameBreakCost = 0.5;  // This is added for a cut between a frame's two fields.
constexpr double kOrphanCost = 0.5;         // An orphan is a film frame that has only one field.
constexpr double kVideoCost = 0.4;  // Each field of video costs this, so that a still stays film.
constexpr double kRankCost = 0.01;  // Each field costs this for each cadence listed before its own.
constexpr double kMismatchCost = 7;  // A mismatch joins fields that show different instants.
constexpr double kMaxRepeatCost = 9;
constexpr double kExactRepeatCost = 14;
constexpr double kAgainstFlagsCost = 100;
constexpr int kMaxHistory = 10;

// This is zero until `high` is twice `low`. Each further doubling adds 1.5, up to a maximum.
double ratio_cost(double high, double low) {
  if (high <= 2 * low) return 0;
  return low > 0 ? std::min(1.5 * (std::log2(high / low) - 1), kMaxRepeatCost) : kMaxRepeatCost;
}

}  // namespace

CadenceTracker::CadenceTracker(const std::vector<const Cadence*>& cadences, PulldownUnit unit,
                               int look_ahead)
    : unit_{unit}, look_ahead_{look_ahead} {
  for (const Cadence* cadence : cadences) {
    const int first = static_cast<int>(states_.size());
    for (int place = 0; place < cadence->period(); ++place) {
      states_.push_back(
          {cadence, place, cadence->starts_frame(place), first + (place + 1) % cadence->period()});
    }
  }
  states_.push_back({nullptr, 0, true, static_cast<int>(states_.size())});
}

void CadenceTracker::add(const std::optional<FieldMetrics>& metrics,
                         std::optional<bool> starts_frame) {
  if (!window_.empty()) window_.back().metrics = metrics;
  window_.push_back({std::nullopt, starts_frame});
}

const FieldMetrics* CadenceTracker::metrics_at(int index) const {
  if (index < 0 || index >= std::ssize(window_) || !window_[index].metrics) return nullptr;
  return &window_[index].metrics.value();
}

// Returns 0 for an energy that compression noise can explain, and up to 1 for certain motion.
double CadenceTracker::significance(double energy) const {
  const double noise = std::clamp(2 * repeat_energy_, 12.0, 150.0);
  return std::clamp((energy - noise) / (4 * noise), 0.0, 1.0);
}

// The next field is probably a repeat if the change here is far smaller than those on both sides.
double CadenceTracker::evidence_for_repeat(int index) const {
  const FieldMetrics* own = metrics_at(index);
  const FieldMetrics* before = metrics_at(index - 1);
  const FieldMetrics* after = metrics_at(index + 1);
  if (own == nullptr || (before == nullptr && after == nullptr)) return 0;
  const auto [less, more] = std::minmax((before != nullptr ? before : after)->change,
                                        (after != nullptr ? after : before)->change);
  if (unit_ == PulldownUnit::whole_frames) {
    const double peak_energy =
        std::max(before ? before->peak_energy : 0, after ? after->peak_energy : 0);
    return ratio_cost(more, own->change) * (own->change == 0 ? 1 : significance(peak_energy)) / 3;
  }
  if (before == nullptr || after == nullptr) return ratio_cost(less, own->change) / 3;
  return own->change == 0 && less > 0 ? kExactRepeatCost : ratio_cost(less, own->change);
}

// The next field is probably no repeat if the change here is far larger than the smallest nearby.
double CadenceTracker::evidence_against_repeat(int index) const {
  const double change = metrics_at(index)->change;
  double least = change;
  for (int near = index - 5; near <= index + 5; ++near) {
    if (const FieldMetrics* other = metrics_at(near)) least = std::min(least, other->change);
  }
  return ratio_cost(change, least);
}

// Exact repeats show that the stream has no noise, so even the smallest change is motion.
bool CadenceTracker::has_exact_repeats() const {
  const auto moves = [&](int index) { return metrics_at(index) && metrics_at(index)->change > 0; };
  for (int i = 0; i < std::ssize(window_); ++i) {
    if (metrics_at(i) != nullptr && !moves(i) && moves(i - 1) && moves(i + 1)) return true;
  }
  return false;
}

CadenceTracker::Costs CadenceTracker::costs_at(int index, bool is_noise_free) const {
  Costs costs;
  auto& [first, joined] = costs.by_joins;
  if (const FieldMetrics* own = metrics_at(index)) {
    const double for_repeat = evidence_for_repeat(index);
    const double weight = is_noise_free && own->change > 0 ? 1 : significance(own->detail_energy);
    const double repeat = weight * (1 + evidence_against_repeat(index));
    if (unit_ == PulldownUnit::whole_frames) {
      first = joined = {for_repeat, repeat};
      costs.video = for_repeat;
    } else {
      // Noise cannot show which neighbour a field belongs with, so a noisy change needs less bias.
      const double margin = 0.7 * std::max(own->coherence, 0.0);
      const auto mismatch = [&](double bias) {
        return kMismatchCost * weight * std::clamp(margin - bias, 0.0, 1.5);
      };
      first = {for_repeat, for_repeat + mismatch(own->bias)};
      joined = {for_repeat + mismatch(-own->bias), repeat};
      costs.video =
          for_repeat + kMismatchCost * weight * std::clamp(std::abs(own->bias) - 0.5, 0.0, 0.5);
    }
  }
  first[0] += kOrphanCost;
  costs.video += kVideoCost;
  if (const std::optional<bool> starts = window_[index].starts_frame) {
    for (double& cost : *starts ? joined : first) cost += kAgainstFlagsCost;
    if (!*starts) costs.video += kAgainstFlagsCost;
  }
  return costs;
}

std::vector<CadenceTracker::Step> CadenceTracker::best_path(const std::vector<Costs>& costs) const {
  // Node 2s is state s. Node 2s + 1 is the same, with the field joined to the previous one.
  struct Node {
    double cost = kImpossible;
    int from = 0;
    bool is_break = false;
  };
  const int states = static_cast<int>(states_.size());
  const int count = static_cast<int>(costs.size());
  std::vector<std::vector<Node>> nodes(count + 1, std::vector<Node>(2 * std::size_t{1} * states));
  for (int s = 0; s < states; ++s) {
    const bool continues = last_state_ && states_[*last_state_].successor == s;
    const bool is_break = last_state_ && !(continues && states_[s].starts_frame);
    nodes[0][2 * s] = {(is_break ? kBreakCost : 0) + s * 1e-6, 0, is_break};
  }
  for (int i = 0; i < count; ++i) {
    const auto offer = [&](int to, const Node& path) {
      if (path.cost < nodes[i + 1][to].cost) nodes[i + 1][to] = path;
    };
    Node best_end;
    int rank = -1;
    for (int n = 0; n < 2 * states; ++n) {
      const State& state = states_[n / 2];
      if (n % 2 == 0 && state.place == 0) ++rank;
      const auto cost = [&](bool joins_next) {
        return nodes[i][n].cost + (state.cadence == nullptr
                                       ? costs[i].video
                                       : costs[i].by_joins[n % 2][joins_next] + rank * kRankCost);
      };
      const bool joins = !states_[state.successor].starts_frame;
      offer(2 * state.successor + (joins ? 1 : 0), {cost(joins), n, false});
      if (cost(false) < best_end.cost) best_end = {cost(false), n, true};
    }
    const bool mid_picture = unit_ == PulldownUnit::fields && (fields_output_ + i) % 2 == 0;
    best_end.cost += kBreakCost + (mid_picture ? kMidFrameBreakCost : 0);
    for (int s = 0; s < states; ++s) offer(2 * s, best_end);
  }

  std::vector<Step> path(count);
  auto n = std::ranges::min_element(nodes[count], {}, &Node::cost) - nodes[count].begin();
  for (int i = count; i > 0; --i) {
    n = nodes[i][n].from;
    path[i - 1] = {static_cast<int>(n / 2), n % 2 == 1, nodes[i - 1][n].is_break};
  }
  return path;
}

std::optional<FieldGroup> CadenceTracker::next(bool is_ending) {
  const int waiting = static_cast<int>(window_.size()) - history_;
  if (waiting < (is_ending ? 1 : look_ahead_)) return std::nullopt;
  const bool is_noise_free = has_exact_repeats();
  std::vector<Costs> costs(waiting);
  for (int i = 0; i < waiting; ++i) costs[i] = costs_at(history_ + i, is_noise_free);
  const std::vector<Step> path = best_path(costs);

  const State& state = states_[path[0].state];
  FieldGroup group{1, state.cadence, state.place, path[0].is_break};
  while (group.fields < waiting && path[group.fields].is_joined) ++group.fields;
  for (int i = 0; i < group.fields; ++i) {
    const auto& [first, joined] = costs[i].by_joins;
    group.is_detected =
        group.is_detected || std::max({first[0], first[1], joined[0], joined[1]}) > 2;
  }
  if (group.fields == 3 && unit_ == PulldownUnit::fields && evidence_for_repeat(history_ + 1) > 0)
    repeat_energy_ += (metrics_at(history_ + 1)->detail_energy - repeat_energy_) / 2;
  last_state_ = path[group.fields - 1].state;
  fields_output_ += group.fields;
  for (history_ += group.fields; history_ > kMaxHistory; --history_) window_.pop_front();
  return group;
}

}  // namespace itu
