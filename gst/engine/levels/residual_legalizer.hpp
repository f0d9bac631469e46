// Makes legal, one at a time, the pixels that the legalizer's pass over whole rows has left.
//
// Less chroma in one sample can make a neighbour illegal, where that sample was offsetting another.
// So a pixel's guilty samples give way, and the pixels that share them are looked at again. Where
// such a chain reaches the edge of what may change, its last samples go back as far as they must
// and are locked. A pixel that is then still illegal has its luma moved. If no luma will do either,
// its samples may change wherever they lie.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "engine/levels/legalizer_context.hpp"

namespace itu {

class Mender {
 public:
  explicit Mender(Workpiece& piece) : piece_{piece}, gauge_{piece.gauge} {}

  // Clears `pending`, and gives the changes of luma.
  LegalizerChanges mend(Marks& pending);

 private:
  struct Place {
    int x = 0;
    int y = 0;
    [[nodiscard]] int key() const { return y * kMaxDimension + x; }
  };

  // A pixel's chroma samples. Those that it lacks have no weight.
  struct Taps {
    std::array<Place, 4> places{};
    std::array<int, 4> weights{};
    int count = 0;
  };

  enum class Hold { locked, forced };

  [[nodiscard]] Taps taps_of(Place pixel) const;
  [[nodiscard]] Vector3<Weighted> values_of(Place pixel, const Taps& taps) const;
  [[nodiscard]] bool is_legal(Place pixel, const Taps& taps) const;
  [[nodiscard]] bool may_change(Place sample) const;
  [[nodiscard]] bool luma_may_move(Place pixel) const;
  [[nodiscard]] std::optional<Sample> legal_luma(Place pixel, const Taps& taps) const;

  // Saturation is the larger of Cb and Cr, in codes from the middle. Hue is that of the input.
  [[nodiscard]] int saturation(Place sample, bool as_it_came = false) const;
  void set_saturation(Place sample, int codes);

  void mend_pixel(Place pixel);
  bool desaturate(Place pixel, const Taps& taps);
  void restore(Place pixel, const Taps& taps);
  void force(Place pixel, const Taps& taps);

  Workpiece& piece_;
  const LevelModel& gauge_;
  Marks* pending_ = nullptr;
  std::vector<Place> queue_;
  std::vector<Place> for_luma_;
  std::unordered_map<int, Hold> holds_;
  std::unordered_set<int> freed_;  // pixels of forced samples
};

}  // namespace itu
