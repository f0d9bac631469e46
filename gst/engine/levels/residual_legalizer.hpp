// Step 5 of the legalizer. It corrects, one by one, the pixels that are illegal after step 4.
//
// Reducing one chroma sample can make a neighbouring pixel illegal, if that sample was offsetting
// another. Each illegal pixel is therefore treated by the first of these rules that applies:
//
//   1. Reduce the chroma samples that cause the excess, and check the pixels that share them.
//      Only samples within kLocality of an originally illegal pixel may change. See desaturate().
//   2. If the pixel's luma may not change either, move its samples back toward their original
//      values until it is legal, and lock them. See restore().
//   3. Move its luma by the least amount that makes it legal. See legal_luma().
//   4. If no luma is legal, reduce its chroma samples wherever they lie. See force().
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "engine/levels/legalizer_context.hpp"

namespace itu {

class ResidualLegalizer {
 public:
  explicit ResidualLegalizer(LegalizerContext& context)
      : context_{context}, model_{context.model} {}

  // Corrects the pixels that `pending` marks in some rows, and clears those marks. No other row may
  // share chroma with these. The result counts only luma changes.
  LegalizerChanges run(PixelMask& pending, RowSpan rows);

 private:
  struct Position {
    int x = 0;
    int y = 0;
    [[nodiscard]] int key() const { return y * kMaxDimension + x; }
  };

  // The chroma samples that one pixel uses. Entries from `count` on have a weight of zero.
  struct Taps {
    std::array<Position, 4> positions{};
    std::array<int, 4> weights{};
    int count = 0;
  };

  // These are exceptions to kLocality. A locked sample may not be reduced, and a forced one may.
  enum class Override { locked, forced };

  [[nodiscard]] Taps taps_of(Position pixel) const;
  [[nodiscard]] Vector3<Weighted> values_of(Position pixel, const Taps& taps) const;
  [[nodiscard]] bool is_legal(Position pixel, const Taps& taps) const;
  [[nodiscard]] bool may_change(Position sample) const;
  [[nodiscard]] bool luma_may_move(Position pixel) const;
  [[nodiscard]] std::optional<Sample> legal_luma(Position pixel, const Taps& taps) const;

  // Saturation here is the larger of |Cb| and |Cr|, in codes from grey. Setting it keeps the
  // original hue, and queues the pixels that use the sample.
  [[nodiscard]] int saturation(Position sample, bool original = false) const;
  void set_saturation(Position sample, int codes);

  void legalize_pixel(Position pixel);
  bool desaturate(Position pixel, const Taps& taps);
  void restore(Position pixel, const Taps& taps);
  void force(Position pixel, const Taps& taps);

  LegalizerContext& context_;
  const LevelModel& model_;
  PixelMask* pending_ = nullptr;
  std::vector<Position> queue_;
  std::vector<Position> luma_queue_;
  std::unordered_map<int, Override> overrides_;
  std::unordered_set<int> forced_pixels_;  // They use a forced sample, so their luma may move.
};

}  // namespace itu
