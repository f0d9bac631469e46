// Encodes a picture as the sampled analogue waveform of a whole frame, with sync and blanking.
#pragma once

#include <deque>

#include "engine/base/matrix3.hpp"
#include "engine/image/rows.hpp"
#include "engine/sdi/analogue/interpolator.hpp"
#include "engine/sdi/analogue/sync.hpp"

namespace itu {

// A sample is f32 in mV, s16 with 32 steps for each mV, or u8 with 5 mV a step and 0 mV at 80.
enum class SampleFormat { f32, s16, u8 };
inline constexpr std::array<std::string_view, 3> kSampleFormats{"F32LE", "S16LE", "U8"};

enum class AnalogueComponents { ypbpr, rgb };
inline constexpr std::array<std::string_view, 2> kAnalogueComponents{"YPbPr", "RGB"};

// The components that carry sync. In R'G'B', `luma` means green.
enum class SyncOn { all, luma };

struct AnalogueFormat {
  static constexpr unsigned kMaxOversampling = 8;

  SampleFormat format{};
  AnalogueComponents components{};
  SyncOn sync_on{};
  int oversample = 1;            // This is the number of output samples for each luma sample.
  DynamicRange dynamic_range{};  // HDR has the matrix of BT.2020.
};

class AnalogueEncoder {
 public:
  AnalogueEncoder(const System& system, const AnalogueFormat& output);

  [[nodiscard]] std::size_t frame_bytes() const;

  // `picture` must be 4:2:2 in limited range, and the caller must have called its start().
  void draw(const RowReader& picture, std::span<std::byte> out);

 private:
  [[nodiscard]] std::size_t sample_bytes() const;
  // Stores `count` samples. `millivolts(i)` returns the three components of sample i.
  template <class Millivolts>
  void store(int count, const Millivolts& millivolts, std::byte* out) const;
  [[nodiscard]] std::vector<std::byte> blank_line(const LineSync& sync) const;
  void draw_row(const RowReader& picture, int row, std::byte* out);

  const System& system_;
  AnalogueFormat output_;
  int line_samples_;
  // Lines with the same sync share one blank line. `kind_of_line_` has the index for each line.
  std::vector<std::vector<std::byte>> blank_lines_;
  std::vector<std::size_t> kind_of_line_;
  // `gate_` has the picture's gain for each sample from `gate_start_`, until the gain is zero
  // again.
  int gate_start_ = 0;
  std::vector<double> gate_;
  std::deque<Interpolator> interpolators_;
  Matrix3<double> to_millivolts_;
};

}  // namespace itu
