// The weights of a horizontal filter, laid out for the kernels.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace itu {

// Output x is the sum over t of weights[x * taps + t] times input first[x] + t. Weights of zero pad
// each output to `taps`, so a kernel reads into the margin of its line.
template <class Weight>
struct ColumnWeights {
  // `taps` is a multiple of this, which is a vector of 128 bits for integers and 256 for doubles.
  static constexpr int kTapMultiple = sizeof(Weight) == 2 ? 8 : 4;
  int taps = 0;
  std::vector<int> first;
  std::vector<Weight> weights;
};

// In vectors, a run of 16 outputs is made as four quads. A quad loads 8 inputs, shuffles a pair of
// them to each of its outputs, and multiplies and adds the pairs. It then does the same two inputs
// further on. A vector of 256 bits holds two quads. A shape says which two, where their loads lie,
// and how many pairs each output has.
struct ColumnShape {
  enum class Loads {
    common,      // All four quads load the same inputs, as when the picture is much enlarged.
    adjacent,    // The loads of a vector's quads meet, so one wide load does for both.
    contiguous,  // The pairs also lie in order, and need no shuffle, as when the width is halved.
    separate,
  };
  // Packing two vectors interleaves their quads. So the outputs come out in order if the vectors
  // hold alternate quads, and need one more shuffle if they hold neighbours.
  enum class Quads { alternate, neighbours };

  Loads loads;
  Quads quads;
  int pairs;

  // Slots 0 and 1 are the halves of the first vector. This also gives the slot of a quad.
  [[nodiscard]] constexpr int quad_in(int slot) const {
    return quads == Quads::alternate ? slot / 2 + slot % 2 * 2 : slot;
  }
};

// Each shape has a kernel. The fastest comes first, and the lengths are those that Lanczos has at
// the usual ratios. Weights of zero pad other filters.
inline constexpr auto kColumnShapes = [] {
  using enum ColumnShape::Loads;
  using enum ColumnShape::Quads;
  return std::to_array<ColumnShape>({{adjacent, alternate, 1},
                                     {common, alternate, 3},
                                     {adjacent, alternate, 3},
                                     {adjacent, alternate, 4},
                                     {contiguous, neighbours, 6},
                                     {adjacent, neighbours, 6},
                                     {separate, alternate, 7},
                                     {separate, alternate, 11}});
}();

// The usual ratios repeat a few patterns of shuffles and weights along the row, so a kernel loads
// each pattern into registers only once.
struct ColumnPattern {
  static constexpr int kOutputs = 16;
  struct Run {
    int output;
    int input;
  };

  // These three are in the order of the slots.
  std::array<int, 4> starts{};  // Each quad loads from this far after its run's input.
  std::array<std::uint8_t, 4 * kOutputs> shuffle{};
  std::array<std::array<std::int16_t, 2 * kOutputs>, kColumnShapes.back().pairs> weights{};
  std::vector<Run> runs;
};

struct ColumnFilter : ColumnWeights<std::int16_t> {
  explicit ColumnFilter(ColumnWeights<std::int16_t> plain);

  // A hint, which changes no result: the address of the 16-bit source row that is needed soon. A
  // kernel that shrinks prefetches it as it goes, so memory works while the processor computes.
  std::uintptr_t upcoming_row = 0;
  std::size_t shape = 0;  // This is an index into kColumnShapes.
  // This is empty if the filter is too long for any shape, or the row is narrower than one run.
  std::vector<ColumnPattern> patterns;
};

}  // namespace itu
