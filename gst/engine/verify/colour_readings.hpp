// The colours that a test signal can have after a chain: converted rightly, or taken on the way for
// another curve or other primaries.
#pragma once

#include "engine/verify/chain_model.hpp"

namespace itu {

class ColourReadings {
 public:
  // Adds what may become of `colours`, which were made in `origin`, in a stream tagged `stream`.
  // The result of any of ituconvert's modes is correct.
  void add(const Colours& colours, const Colorimetry& origin, const Colorimetry& stream);

  [[nodiscard]] std::span<const Colours> candidates() const { return candidates_; }
  // Returns what the colours should be, if they are those of this candidate.
  [[nodiscard]] const Colours& expected(std::size_t candidate) const {
    return candidates_.at(readings_.at(candidate).correct);
  }
  [[nodiscard]] bool is_unconverted(std::size_t candidate) const {
    return readings_.at(candidate).is_unconverted;
  }
  // Names the mistake that leads to this candidate, if there is one. It follows report_fit().
  void report(std::size_t candidate, Verdict& verdict) const;

 private:
  struct Reading {
    Colorimetry origin;
    Colorimetry taken_for;
    std::size_t correct;  // This is the index of a candidate without the mistake.
    bool is_unconverted;
  };

  std::vector<Colours> candidates_;
  std::vector<Reading> readings_;
};

}  // namespace itu
