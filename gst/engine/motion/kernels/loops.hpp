// The motion kernels, written once as loops that compilers turn into vector code. The pragmas keep
// GCC from unrolling a row of a block before it has made a vector of it.
#pragma once

#include <cstring>

#include "engine/motion/kernels/kernels.hpp"

namespace itu::motion::loops {

// Returns a share of a value, rounded. Processors have one instruction for this.
[[gnu::always_inline]] inline Level share_of(Level value, Share share) {
  return static_cast<Level>(((value * share >> 14) + 1) >> 1);
}

[[gnu::always_inline]] inline Level towards(Level a, Level b, Share of_b) {
  return static_cast<Level>(a + share_of(static_cast<Level>(b - a), of_b));
}

[[gnu::always_inline]] inline std::uint8_t apart(std::uint8_t a, std::uint8_t b) {
  return static_cast<std::uint8_t>((a > b ? a : b) - (a < b ? a : b));
}

[[gnu::always_inline]] inline void blend(std::span<Sample> out, const Sample* a, const Sample* b,
                                         Phase phase) {
  // The result is rounded down, so that the rounding to codes is the only one that counts.
  for (std::size_t x = 0; x < out.size(); ++x)
    out[x] = static_cast<Sample>((a[x] * (Phase::kWhole - phase.value) + b[x] * phase.value) >> 15);
}

[[gnu::always_inline]] inline void to_levels(std::span<Level> out, const Sample* in) {
  for (std::size_t x = 0; x < out.size(); ++x) out[x] = static_cast<Level>(in[x] >> 2);
}

[[gnu::always_inline]] inline void to_luma(std::span<Luma> out, const Level* in) {
  for (std::size_t x = 0; x < out.size(); ++x) out[x] = static_cast<Luma>((in[x] >> 6) + 128);
}

[[gnu::always_inline]] inline void to_narrow_luma(std::span<Luma> out, const Sample* in) {
  for (std::size_t x = 0; x < out.size(); ++x)
    out[x] = static_cast<Luma>(((in[2 * x] + in[2 * x + 1]) >> 9) + 128);
}

[[gnu::always_inline]] inline void halve(std::span<Luma> out, const Luma* upper,
                                         const Luma* lower) {
  for (std::size_t x = 0; x < out.size(); ++x)
    out[x] = static_cast<Luma>(
        (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >> 2);
}

inline constexpr int kMostEvidence = 33;

// Calls `use(x, sums)` with five successive results of `column(x)`, centred on x.
template <class Column, class Use>
[[gnu::always_inline]] inline void over_five_columns(std::size_t width, Column column, Use use) {
  constexpr std::size_t kPart = 256;
  for (std::size_t first = 0; first < width; first += kPart) {
    const std::size_t count = std::min(kPart, width - first);
    std::array<std::uint8_t, kPart + 4> columns;
    for (std::size_t x = 0; x < count + 4; ++x)
      columns[x] = column(static_cast<std::ptrdiff_t>(first + x) - 2);
    for (std::size_t x = 0; x < count; ++x) use(first + x, &columns[x]);
  }
}

[[gnu::always_inline]] inline void mark_still(std::span<std::uint8_t> out,
                                              Window<const std::uint8_t> evidence) {
  // This is as much as two pixels of high contrast give, or all 25 with a difference of two.
  constexpr std::uint16_t kEnough = 66;
  std::uint8_t* __restrict marks = out.data();
  over_five_columns(
      out.size(),
      [=](std::ptrdiff_t x) {
        return static_cast<std::uint8_t>(evidence.row(0)[x] + evidence.row(1)[x] +
                                         evidence.row(2)[x] + evidence.row(3)[x] +
                                         evidence.row(4)[x]);
      },
      [&](std::size_t x, const std::uint8_t* five) {
        const auto sum =
            static_cast<std::uint16_t>(five[0] + five[1] + five[2] + five[3] + five[4]);
        const std::uint8_t is_unchanged = evidence.row(2)[x] != 0 ? kStill : 0;
        marks[x] = sum >= kEnough ? is_unchanged : 0;
      });
}

[[gnu::always_inline]] inline void mark_near(std::span<std::uint8_t> out,
                                             Window<const std::uint8_t> still) {
  std::uint8_t* __restrict marks = out.data();
  over_five_columns(
      out.size(),
      [=](std::ptrdiff_t x) {
        return static_cast<std::uint8_t>(still.row(0)[x] | still.row(1)[x] | still.row(2)[x] |
                                         still.row(3)[x] | still.row(4)[x]);
      },
      [&](std::size_t x, const std::uint8_t* five) {
        marks[x] = static_cast<std::uint8_t>(
            still.row(2)[x] + kNearStill * (five[0] | five[1] | five[2] | five[3] | five[4]));
      });
}

[[gnu::always_inline]] inline int difference(Window<const Luma> a, Window<const Luma> b) {
  int sum = 0;
  for (int y = 0; y < kBlock; ++y) {
#pragma GCC unroll 1
    for (int x = 0; x < kBlock; ++x) sum += std::abs(a.row(y)[x] - b.row(y)[x]);
  }
  return sum;
}

[[gnu::always_inline]] inline MatchSums match(Window<const Luma> a, Window<const Luma> b) {
  alignas(64) std::array<std::int16_t, kMatchedPixels> across;
  alignas(64) std::array<std::int16_t, kMatchedPixels> down;
  alignas(64) std::array<std::int16_t, kMatchedPixels> change;
  for (int y = 0; y < kBlock; y += 2) {
#pragma GCC unroll 1
    for (int x = 0; x < kBlock; ++x) {
      const auto both = [&](int right, int below) {
        return a.row(y + below)[x + right] + b.row(y + below)[x + right];
      };
      across[y / 2 * kBlock + x] = static_cast<std::int16_t>(both(1, 0) - both(-1, 0));
      down[y / 2 * kBlock + x] = static_cast<std::int16_t>(both(0, 1) - both(0, -1));
      change[y / 2 * kBlock + x] = static_cast<std::int16_t>(b.row(y)[x] - a.row(y)[x]);
    }
  }
  MatchSums sums;
  for (int i = 0; i < kMatchedPixels; ++i) {
    sums.xx += across[i] * across[i];
    sums.xy += across[i] * down[i];
    sums.yy += down[i] * down[i];
    sums.xd += across[i] * change[i];
    sums.yd += down[i] * change[i];
    sums.d += change[i];
    sums.dd += change[i] * change[i];
  }
  return sums;
}

template <bool Adds>
[[gnu::always_inline]] inline void evidence_in_row(std::uint8_t* __restrict out, const Luma* a,
                                                   const Luma* b, const Luma* ahead,
                                                   const Luma* behind) {
#pragma GCC unroll 1
  for (int x = 0; x < kBlock; ++x) {
    const std::uint8_t forward = apart(a[x], ahead[x]);
    const std::uint8_t backward = apart(b[x], behind[x]);
    const std::uint8_t larger = forward > backward ? forward : backward;
    const std::uint8_t capped = larger < kMostEvidence - 1 ? larger : kMostEvidence - 1;
    const std::uint8_t found = a[x] == b[x] ? static_cast<std::uint8_t>(capped + 1) : 0;
    const std::uint8_t before = out[x];
    const std::uint8_t raised = before > found ? before : found;
    out[x] = !Adds ? found : before == 0 ? before : raised;
  }
}

[[gnu::always_inline]] inline void still_evidence(
    Window<std::uint8_t> out, const std::array<Window<const Luma>, 4>& a_b_ahead_behind,
    bool adds) {
  const auto [a, b, ahead, behind] = a_b_ahead_behind;
  for (int y = 0; y < kBlock; ++y) {
    if (adds) {
      evidence_in_row<true>(out.row(y), a.row(y), b.row(y), ahead.row(y), behind.row(y));
    } else {
      evidence_in_row<false>(out.row(y), a.row(y), b.row(y), ahead.row(y), behind.row(y));
    }
  }
}

// These are the weights of a cubic (Keys, a = -0.6) for the pixels at -1, 1 and 2. They act on the
// differences from pixel 0, so a flat area stays exact.
using Taps = std::array<Share, 3>;
inline constexpr auto kCubic = [] {
  constexpr double kA = -0.6;
  std::array<Taps, 64> weights{};
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double t = static_cast<double>(i) / 64;
    const double u = 1 - t;
    weights[i] = {static_cast<Share>(32768 * kA * t * u * u),
                  static_cast<Share>(32768 * (((kA + 2) * u - (kA + 3)) * u * u + 1)),
                  static_cast<Share>(32768 * kA * u * t * t)};
  }
  return weights;
}();

// The taps of a pixel lie `tap` elements apart.
[[gnu::always_inline]] inline void filter_rows(Level* __restrict out, int rows,
                                               const Level* __restrict in, std::ptrdiff_t pitch,
                                               std::ptrdiff_t tap, int fraction, bool is_soft) {
  const auto [before, next, beyond] = kCubic[fraction];
  if (is_soft) {
    const auto share = static_cast<Share>(fraction * 512);
    for (int y = 0; y < rows; ++y, in += pitch, out += kBlock) {
#pragma GCC unroll 1
      for (int x = 0; x < kBlock; ++x) out[x] = towards(in[x], in[x + tap], share);
    }
    return;
  }
  for (int y = 0; y < rows; ++y, in += pitch, out += kBlock) {
#pragma GCC unroll 1
    for (int x = 0; x < kBlock; ++x) {
      const Level own = in[x];
      out[x] = static_cast<Level>(own + share_of(static_cast<Level>(in[x - tap] - own), before) +
                                  share_of(static_cast<Level>(in[x + tap] - own), next) +
                                  share_of(static_cast<Level>(in[x + 2 * tap] - own), beyond));
    }
  }
}

[[gnu::always_inline]] inline void fetch(Tile<Level>& out, const Fetch& fetch) {
  const auto [from, step, row_step, rows, fraction, is_soft] = fetch;
  auto* to = reinterpret_cast<Level*>(&out);
  if (fraction == Vector{}) {
    for (int y = 0; y < rows; ++y)
      std::memcpy(out[y].data(), from.row(y * row_step), sizeof out[y]);
  } else if (fraction.y == 0) {
    filter_rows(to, rows, from.first, from.pitch * row_step, step, fraction.x, is_soft);
  } else if (fraction.x == 0) {
    filter_rows(to, rows, from.first, from.pitch * row_step, from.pitch, fraction.y, is_soft);
  } else {
    alignas(64) std::array<Level, std::size_t{kBlock + 3} * kBlock> across;
    filter_rows(across.data(), (rows - 1) * row_step + 4, from.row(-1), from.pitch, step,
                fraction.x, is_soft);
    filter_rows(to, rows, &across[kBlock], std::ptrdiff_t{kBlock} * row_step, kBlock, fraction.y,
                is_soft);
  }
}

[[gnu::always_inline]] inline void mix(Tile<Level>& a, const Tile<Level>& b, Share of_b, int rows) {
  auto* __restrict to = reinterpret_cast<Level*>(&a);
  const auto* __restrict from = reinterpret_cast<const Level*>(&b);
  for (int i = 0; i < rows * kBlock; ++i) to[i] = towards(to[i], from[i], of_b);
}

[[gnu::always_inline]] inline void mix_row(Level* __restrict a, const Level* __restrict b,
                                           const Share* __restrict of_b) {
#pragma GCC unroll 1
  for (int x = 0; x < kBlock; ++x) a[x] = towards(a[x], b[x], of_b[x]);
}

[[gnu::always_inline]] inline void mix_each(Tile<Level>& a, const Tile<Level>& b,
                                            const Tile<Share>& of_b, int rows, int row_step) {
  for (int y = 0; y < rows; ++y) mix_row(a[y].data(), b[y].data(), of_b[y * row_step].data());
}

[[gnu::always_inline]] inline void agreement(Cells& out, const Tile<Level>& a, const Tile<Level>& b,
                                             int rows) {
  // Errors are in quarters of an 8-bit code. The rows and columns at the edges are repeated.
  constexpr int kPitch = kBlock;
  alignas(64) std::array<std::int16_t, std::size_t{kCells + 2} * kPitch> errors;
  const int per_cell = rows / kCells;
  for (int y = 0; y < kCells; ++y) {
    const int upper = y * per_cell;
    const int lower = upper + per_cell - 1;
#pragma GCC unroll 1
    for (int x = 0; x < kBlock; ++x) {
      const auto error = [&](int row) {
        const auto signed_error = static_cast<std::int16_t>(a[row][x] - b[row][x]);
        return static_cast<std::int16_t>(static_cast<std::int16_t>(std::abs(signed_error)) >> 4);
      };
      errors[(y + 1) * kPitch + x] = static_cast<std::int16_t>(error(upper) + error(lower));
    }
  }
  std::memcpy(errors.data(), &errors[kPitch], kPitch * sizeof errors[0]);
  std::memcpy(&errors[(kCells + 1) * kPitch], &errors[kCells * kPitch], kPitch * sizeof errors[0]);
  alignas(64) std::array<std::int32_t, std::size_t{kCells} * kCells + 2> cells;
  for (int i = 0; i < kCells * kCells; ++i) {
    const auto pair = [&](int row) {
      return errors[2 * i + row * kPitch] + errors[2 * i + 1 + row * kPitch];
    };
    cells[i + 1] = pair(0) + pair(1) + pair(2);
  }
  cells.front() = cells.back() = 0;
  // An error of this many codes, in each of the 36 pixels, divides the weight by four.
  constexpr float kTolerated = 7 * 4 * 36;
  for (int i = 0; i < kCells * kCells; ++i) {
    const std::int32_t own = cells[i + 1];
    const std::int32_t left = cells[i];
    const std::int32_t right = cells[i + 2];
    const float error = 1 + static_cast<float>(own + (i % kCells == 0 ? own : left) +
                                               (i % kCells == kCells - 1 ? own : right)) *
                                (1 / kTolerated);
    out[i] = 1 / (error * error);
  }
}

[[gnu::always_inline]] inline void shares(Tile<Share>& out, const Cells& part, const Cells& whole,
                                          int rows) {
  alignas(64) std::array<std::uint32_t, std::size_t{kCells} * kCells> pairs;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    pairs[i] =
        static_cast<std::uint32_t>(static_cast<std::int32_t>(32767 * part[i] / whole[i])) * 0x10001;
  }
  for (int y = 0; y < rows; ++y)
    std::memcpy(out[y].data(), &pairs[(rows == kCells ? y : y / 2) * kCells], sizeof out[y]);
}

[[gnu::always_inline]] inline void choose_ends_in_row(Share* __restrict of_later,
                                                      const std::uint8_t* __restrict earlier,
                                                      const std::uint8_t* __restrict later) {
#pragma GCC unroll 1
  for (int x = 0; x < kBlock; ++x) {
    const std::int16_t first = earlier[x];
    const std::int16_t second = later[x];
    const Share usual = of_later[x];
    const Share unless_first = first < second ? Share{0} : usual;
    of_later[x] = first > second ? Share{INT16_MAX} : unless_first;
  }
}

[[gnu::always_inline]] inline void choose_ends(
    Tile<Share>& of_later, const std::array<Window<const std::uint8_t>, 2>& marks, int rows,
    int row_step) {
  for (int y = 0; y < rows; ++y)
    choose_ends_in_row(of_later[y].data(), marks[0].row(y * row_step), marks[1].row(y * row_step));
}

[[gnu::always_inline]] inline void take_marked(Level* __restrict out, const Level* __restrict still,
                                               const std::uint8_t* __restrict marks) {
#pragma GCC unroll 1
  for (int x = 0; x < kBlock; ++x) {
    const Level moved = out[x];
    const Level unmoved = still[x];
    out[x] = (marks[x] & kStill) != 0 ? unmoved : moved;
  }
}

[[gnu::always_inline]] inline void take_still(Tile<Level>& out, const Tile<Level>& still,
                                              Window<const std::uint8_t> marks, Subsampling factors,
                                              int rows) {
  constexpr std::uint64_t kEvenBytes = 0x00ff'00ff'00ff'00ff;
  constexpr std::uint64_t kEvenWords = 0x0000'ffff'0000'ffff;
  for (int y = 0; y < rows; ++y) {
    std::array<std::uint64_t, 2> joined{};
    for (std::size_t half = 0; half < joined.size(); ++half) {
      std::uint64_t& bytes = joined[half];
      for (int row = 0; row < factors.vertical; ++row) {
        std::uint64_t more = 0;
        std::memcpy(&more, marks.row(y * factors.vertical + row) + half * sizeof more, sizeof more);
        bytes |= more;
      }
      if (factors.horizontal > 1) bytes |= (bytes & kEvenBytes) << 8 | (bytes >> 8 & kEvenBytes);
      if (factors.horizontal > 2) bytes |= (bytes & kEvenWords) << 16 | (bytes >> 16 & kEvenWords);
    }
    if (((joined[0] | joined[1]) & kStill * 0x0101'0101'0101'0101) != 0)
      take_marked(out[y].data(), still[y].data(),
                  reinterpret_cast<const std::uint8_t*>(joined.data()));
  }
}

[[gnu::always_inline]] inline void clip(Tile<Level>& tile, Level low, Level high, int rows) {
  auto* levels = reinterpret_cast<Level*>(&tile);
  for (int i = 0; i < rows * kBlock; ++i) {
    const Level raised = levels[i] > low ? levels[i] : low;
    levels[i] = raised < high ? raised : high;
  }
}

[[gnu::always_inline]] inline void store_row(Sample* __restrict out, const Level* __restrict in) {
#pragma GCC unroll 1
  for (int x = 0; x < kBlock; ++x) out[x] = static_cast<Sample>(4 * in[x]);
}

[[gnu::always_inline]] inline void store(Window<Sample> out, const Tile<Level>& in, int rows) {
  for (int y = 0; y < rows; ++y) store_row(out.row(y), in[y].data());
}

// The table of these loops, compiled by ForBaseline or ForThisTarget.
template <template <auto> class Compiled>
MotionKernels table() {
  return {Compiled<blend>::run,          Compiled<to_levels>::run,  Compiled<to_luma>::run,
          Compiled<to_narrow_luma>::run, Compiled<halve>::run,      Compiled<mark_still>::run,
          Compiled<mark_near>::run,      Compiled<difference>::run, Compiled<match>::run,
          Compiled<still_evidence>::run, Compiled<fetch>::run,      Compiled<mix>::run,
          Compiled<mix_each>::run,       Compiled<agreement>::run,  Compiled<shares>::run,
          Compiled<choose_ends>::run,    Compiled<take_still>::run, Compiled<clip>::run,
          Compiled<store>::run};
}

}  // namespace itu::motion::loops
