// The sampled analogue signal of a frame.
#pragma once

#include <deque>

#include "engine/base/matrix3.hpp"
#include "engine/image/rows.hpp"
#include "engine/sdi/analogue/interpolator.hpp"
#include "engine/sdi/analogue/sync.hpp"

namespace itu {

enum class SampleFormat { f32, s16, u8 };
inline constexpr std::array<std::string_view, 3> kSampleFormats{"F32LE", "S16LE", "U8"};

enum class AnalogueComponents { ypbpr, rgb };
inline constexpr std::array<std::string_view, 2> kAnalogueComponents{"YPbPr", "RGB"};

// With R'G'B', green stands for luma.
enum class SyncOn { all, luma };

struct AnalogueFormat {
  static constexpr unsigned kMaxOversampling = 8;

  SampleFormat format{};
  AnalogueComponents components{};
  SyncOn sync_on{};
  int oversample = 1;
};

class AnalogueEncoder {
 public:
  AnalogueEncoder(const System& system, const AnalogueFormat& form);

  [[nodiscard]] std::size_t frame_bytes() const;

  // `picture` is 4:2:2 in limited range, and has been started.
  void draw(const RowReader& picture, std::span<std::byte> out);

 private:
  [[nodiscard]] std::size_t sample_bytes() const;
  // `millivolts(i)` gives the three components of a sample.
  template <class Millivolts>
  void store(int count, const Millivolts& millivolts, std::byte* out) const;
  [[nodiscard]] std::vector<std::byte> blank_line(const LineSync& sync) const;
  void draw_row(const RowReader& picture, int row, std::byte* out);

  const System& system_;
  AnalogueFormat form_;
  int line_samples_;
  std::vector<std::vector<std::byte>> blank_lines_;  // each kind once
  std::vector<std::size_t> kind_of_line_;
  int gate_start_ = 0;
  std::vector<double> gate_;  // from there, while it is open
  std::deque<Interpolator> interpolators_;
  Matrix3<double> to_millivolts_;
};

}  // namespace itu
