// Finds which fields belong to one film frame.
//
// It keeps a window of fields, and finds the cheapest way through them: each field has a place in
// a cadence, or is video. Going against the pictures costs, and so does a break in the cadence.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "engine/cadence/field_comparer.hpp"

namespace itu {

// Film frames are spread over fields, or repeated whole. In the latter case, "field" means frame.
enum class PulldownUnit { fields, whole_frames };

struct FieldGroup {
  int fields = 1;
  const Cadence* cadence = nullptr;  // null for true video
  int place = 0;                     // of its first field in the cadence
  bool follows_break = false;
  bool is_detected = false;  // the pictures show it; otherwise the phase is only held
};

class CadenceTracker {
 public:
  static constexpr int kLookAhead = 20;  // fields

  // The first cadence is assumed while the pictures show nothing.
  CadenceTracker(const std::vector<const Cadence*>& cadences, PulldownUnit carriage);

  // `likeness` is about the field before this one, which now has both its neighbours; with whole
  // frames, about the change to this one. `starts_frame` is set if flags tell.
  void add(const std::optional<FieldMetrics>& likeness, std::optional<bool> starts_frame);

  // The oldest fields that belong together, once the look-ahead is full or there is no more.
  std::optional<FieldGroup> next(bool is_ending);

 private:
  struct Witness {
    std::optional<FieldMetrics> likeness;
    std::optional<bool> starts_frame;
  };
  struct State {
    const Cadence* cadence;
    int place;
    bool starts_frame;
    int successor;
  };
  struct Costs {
    std::array<std::array<double, 2>, 2> by_joins{};  // to the field before, and to the next
    double video = 0;
  };
  struct Step {
    int state = 0;
    bool is_joined = false;
    bool is_break = false;
  };

  [[nodiscard]] const FieldMetrics* likeness_at(int index) const;
  [[nodiscard]] double significance(double energy) const;
  [[nodiscard]] double dip_at(int index) const;
  [[nodiscard]] double surprise_at(int index) const;
  [[nodiscard]] bool is_clean() const;
  [[nodiscard]] Costs costs_at(int index, bool clean) const;
  [[nodiscard]] std::vector<Step> cheapest_way(const std::vector<Costs>& costs) const;

  PulldownUnit carriage_;
  std::vector<State> states_;
  std::deque<Witness> window_;
  int settled_ = 0;  // fields at the window's start that are given out already
  FieldNumber given_ = 0;
  double repeat_energy_ = 0;  // between a field and its repeat, of late: the noise
  std::optional<int> last_state_;
};

}  // namespace itu
