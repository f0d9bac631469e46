#include "engine/cadence/tracker.hpp"

#include <cmath>
#include <limits>

namespace itu {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
constexpr double kBreak = 5;
constexpr double kBreakInPicture = 0.5;  // more, for a cut between a frame's two fields
constexpr double kOrphan = 0.5;
constexpr double kVideo = 0.4;           // for each field, so that a still stays film
constexpr double kLesserCadence = 0.01;  // likewise, for each place down the list
constexpr double kMismatch = 7;
constexpr double kMostForRepeat = 9;
constexpr double kExactRepeat = 14;
constexpr double kAgainstFlags = 100;
constexpr int kHistory = 10;

// How many doublings beyond the first lead from `low` to `high`.
double excess(double high, double low) {
  if (high <= 2 * low) return 0;
  return low > 0 ? std::min(1.5 * (std::log2(high / low) - 1), kMostForRepeat) : kMostForRepeat;
}

}  // namespace

CadenceTracker::CadenceTracker(const std::vector<const Cadence*>& cadences, PulldownUnit carriage)
    : carriage_{carriage} {
  for (const Cadence* cadence : cadences) {
    const int first = static_cast<int>(states_.size());
    for (int place = 0; place < cadence->period(); ++place) {
      states_.push_back(
          {cadence, place, cadence->starts_frame(place), first + (place + 1) % cadence->period()});
    }
  }
  states_.push_back({nullptr, 0, true, static_cast<int>(states_.size())});
}

void CadenceTracker::add(const std::optional<FieldMetrics>& likeness,
                         std::optional<bool> starts_frame) {
  if (!window_.empty()) window_.back().likeness = likeness;
  window_.push_back({std::nullopt, starts_frame});
}

const FieldMetrics* CadenceTracker::likeness_at(int index) const {
  if (index < 0 || index >= std::ssize(window_) || !window_[index].likeness) return nullptr;
  return &window_[index].likeness.value();
}

// From zero for what coding noise can do, to one for sure motion.
double CadenceTracker::significance(double energy) const {
  const double noise = std::clamp(2 * repeat_energy_, 12.0, 150.0);
  return std::clamp((energy - noise) / (4 * noise), 0.0, 1.0);
}

// The evidence for a repeat just after this field: a change far below those around it.
double CadenceTracker::dip_at(int index) const {
  const FieldMetrics* own = likeness_at(index);
  const FieldMetrics* before = likeness_at(index - 1);
  const FieldMetrics* after = likeness_at(index + 1);
  if (own == nullptr || (before == nullptr && after == nullptr)) return 0;
  const auto [less, more] = std::minmax((before != nullptr ? before : after)->change,
                                        (after != nullptr ? after : before)->change);
  if (carriage_ == PulldownUnit::whole_frames) {
    const double peak = std::max(before ? before->peak : 0, after ? after->peak : 0);
    return excess(more, own->change) * (own->change == 0 ? 1 : significance(peak)) / 3;
  }
  if (before == nullptr || after == nullptr) return excess(less, own->change) / 3;
  return own->change == 0 && less > 0 ? kExactRepeat : excess(less, own->change);
}

// The evidence against: a change far above the least nearby.
double CadenceTracker::surprise_at(int index) const {
  const double change = likeness_at(index)->change;
  double least = change;
  for (int near = index - 5; near <= index + 5; ++near) {
    if (const FieldMetrics* other = likeness_at(near)) least = std::min(least, other->change);
  }
  return excess(change, least);
}

// If repeats are exact there is no noise, and the slightest change counts.
bool CadenceTracker::is_clean() const {
  const auto moves = [&](int index) {
    return likeness_at(index) && likeness_at(index)->change > 0;
  };
  int repeats = 0;
  for (int i = 0; i < std::ssize(window_); ++i) {
    if (likeness_at(i) != nullptr && !moves(i) && moves(i - 1) && moves(i + 1)) ++repeats;
  }
  return repeats > 0;
}

CadenceTracker::Costs CadenceTracker::costs_at(int index, bool clean) const {
  Costs costs;
  auto& [first, joined] = costs.by_joins;
  if (const FieldMetrics* own = likeness_at(index)) {
    const double dip = dip_at(index);
    const double weight = clean && own->change > 0 ? 1 : significance(own->texture);
    const double repeat = weight * (1 + surprise_at(index));
    if (carriage_ == PulldownUnit::whole_frames) {
      first = joined = {dip, repeat};
      costs.video = dip;
    } else {
      // Noise cannot show which side a field belongs to, so less is asked of it.
      const double margin = 0.7 * std::max(own->coherence, 0.0);
      const auto mismatch = [&](double lean) {
        return kMismatch * weight * std::clamp(margin - lean, 0.0, 1.5);
      };
      first = {dip, dip + mismatch(own->lean)};
      joined = {dip + mismatch(-own->lean), repeat};
      costs.video = dip + kMismatch * weight * std::clamp(std::abs(own->lean) - 0.5, 0.0, 0.5);
    }
  }
  first[0] += kOrphan;
  costs.video += kVideo;
  if (const std::optional<bool> starts = window_[index].starts_frame) {
    for (double& cost : *starts ? joined : first) cost += kAgainstFlags;
    if (!*starts) costs.video += kAgainstFlags;
  }
  return costs;
}

std::vector<CadenceTracker::Step> CadenceTracker::cheapest_way(
    const std::vector<Costs>& costs) const {
  // A node is a state, and whether its field is joined to the one before.
  struct Node {
    double cost = kNever;
    int from = 0;
    bool is_break = false;
  };
  const int states = static_cast<int>(states_.size());
  const int count = static_cast<int>(costs.size());
  std::vector<std::vector<Node>> nodes(count + 1, std::vector<Node>(2 * std::size_t{1} * states));
  for (int s = 0; s < states; ++s) {
    const bool goes_on = last_state_ && states_[*last_state_].successor == s;
    const bool is_break = last_state_ && !(goes_on && states_[s].starts_frame);
    nodes[0][2 * s] = {(is_break ? kBreak : 0) + s * 1e-6, 0, is_break};
  }
  for (int i = 0; i < count; ++i) {
    const auto offer = [&](int to, const Node& way) {
      if (way.cost < nodes[i + 1][to].cost) nodes[i + 1][to] = way;
    };
    Node best_end;
    int rank = -1;
    for (int n = 0; n < 2 * states; ++n) {
      const State& state = states_[n / 2];
      if (n % 2 == 0 && state.place == 0) ++rank;
      const auto cost = [&](bool joins_next) {
        return nodes[i][n].cost + (state.cadence == nullptr ? costs[i].video
                                                            : costs[i].by_joins[n % 2][joins_next] +
                                                                  rank * kLesserCadence);
      };
      const bool joins = !states_[state.successor].starts_frame;
      offer(2 * state.successor + (joins ? 1 : 0), {cost(joins), n, false});
      if (cost(false) < best_end.cost) best_end = {cost(false), n, true};
    }
    const bool mid_picture = carriage_ == PulldownUnit::fields && (given_ + i) % 2 == 0;
    best_end.cost += kBreak + (mid_picture ? kBreakInPicture : 0);
    for (int s = 0; s < states; ++s) offer(2 * s, best_end);
  }

  std::vector<Step> way(count);
  auto n = std::ranges::min_element(nodes[count], {}, &Node::cost) - nodes[count].begin();
  for (int i = count; i > 0; --i) {
    n = nodes[i][n].from;
    way[i - 1] = {static_cast<int>(n / 2), n % 2 == 1, nodes[i - 1][n].is_break};
  }
  return way;
}

std::optional<FieldGroup> CadenceTracker::next(bool is_ending) {
  const int waiting = static_cast<int>(window_.size()) - settled_;
  if (waiting < (is_ending ? 1 : kLookAhead)) return std::nullopt;
  const bool clean = is_clean();
  std::vector<Costs> costs(waiting);
  for (int i = 0; i < waiting; ++i) costs[i] = costs_at(settled_ + i, clean);
  const std::vector<Step> way = cheapest_way(costs);

  const State& state = states_[way[0].state];
  FieldGroup group{1, state.cadence, state.place, way[0].is_break};
  while (group.fields < waiting && way[group.fields].is_joined) ++group.fields;
  for (int i = 0; i < group.fields; ++i) {
    const auto& [first, joined] = costs[i].by_joins;
    group.is_detected =
        group.is_detected || std::max({first[0], first[1], joined[0], joined[1]}) > 2;
  }
  if (group.fields == 3 && carriage_ == PulldownUnit::fields && dip_at(settled_ + 1) > 0)
    repeat_energy_ += (likeness_at(settled_ + 1)->texture - repeat_energy_) / 2;
  last_state_ = way[group.fields - 1].state;
  given_ += group.fields;
  for (settled_ += group.fields; settled_ > kHistory; --settled_) window_.pop_front();
  return group;
}

}  // namespace itu
