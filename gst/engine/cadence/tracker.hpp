// Finds which fields belong to the same film frame, so that pull-down can be undone.
//
// Each field is in a state: a position in one of the cadences, or true video. A state costs more if
// the pictures contradict it, and a break in the cadence has a cost too. The tracker finds the
// cheapest sequence of states through a window of fields, by the Viterbi algorithm.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "engine/cadence/field_comparer.hpp"

namespace itu {

// Pull-down repeats either fields or whole frames. For whole frames, read "field" below as "frame".
enum class PulldownUnit { fields, whole_frames };

// Successive fields that come from one film frame, or a single field of true video.
struct FieldGroup {
  int fields = 1;
  const Cadence* cadence = nullptr;  // It is null for true video.
  int place = 0;                     // This is the position of the first field in the cadence.
  bool follows_break = false;
  bool is_detected = false;  // If false, the pictures show nothing and the old phase is kept.
};

class CadenceTracker {
 public:
  static constexpr int kLookAhead = 20;  // The tracker sees this many fields before it decides.

  // The first cadence is assumed while the pictures show nothing.
  CadenceTracker(const std::vector<const Cadence*>& cadences, PulldownUnit unit,
                 int look_ahead = kLookAhead);

  // Adds a field. `metrics` describes the previous field, which now has both its neighbours. For
  // whole frames, it describes the change from the previous frame to this one. `starts_frame` has a
  // value if soft pull-down flags say whether this field starts a film frame.
  void add(const std::optional<FieldMetrics>& metrics, std::optional<bool> starts_frame);

  // Returns the oldest group of fields. It waits for a full look-ahead, unless `is_ending` is set.
  std::optional<FieldGroup> next(bool is_ending);

 private:
  struct Observation {
    std::optional<FieldMetrics> metrics;
    std::optional<bool> starts_frame;
  };
  struct State {
    const Cadence* cadence;
    int place;
    bool starts_frame;
    int successor;
  };
  struct Costs {
    // The indices say whether the field is in one film frame with the previous field, and the next.
    std::array<std::array<double, 2>, 2> by_joins{};
    double video = 0;
  };
  struct Step {
    int state = 0;
    bool is_joined = false;
    bool is_break = false;
  };

  [[nodiscard]] const FieldMetrics* metrics_at(int index) const;
  [[nodiscard]] double significance(double energy) const;
  [[nodiscard]] double evidence_for_repeat(int index) const;
  [[nodiscard]] double evidence_against_repeat(int index) const;
  [[nodiscard]] bool has_exact_repeats() const;
  [[nodiscard]] Costs costs_at(int index, bool is_noise_free) const;
  [[nodiscard]] std::vector<Step> best_path(const std::vector<Costs>& costs) const;

  PulldownUnit unit_;
  int look_ahead_;
  std::vector<State> states_;
  std::deque<Observation> window_;
  int history_ = 0;  // This many fields at the start of the window have been returned already.
  FieldNumber fields_output_ = 0;
  double repeat_energy_ =
      0;  // The recent energy between a field and its repeat measures the noise.
  std::optional<int> last_state_;
};

}  // namespace itu
