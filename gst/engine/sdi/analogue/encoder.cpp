// Each line is a copy of a prepared blank line, with the picture row drawn between its ends.
#include "engine/sdi/analogue/encoder.hpp"

#include <cstring>
#include <limits>

#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// Rounds half up, and clips. Both integer formats have room for every code of Y'PbPr.
template <class Stored>
Stored stored_as(double millivolts) {
  if constexpr (std::is_same_v<Stored, float>) {
    return static_cast<float>(millivolts);
  } else {
    using Limits = std::numeric_limits<Stored>;
    const double code = sizeof(Stored) == 2 ? 32 * millivolts : 80 + millivolts / 5;
    const double raised = std::clamp<double>(code, Limits::min(), Limits::max()) - Limits::min();
    return static_cast<Stored>(static_cast<int>(2 * raised + 1) / 2 + Limits::min());
  }
}

template <class Stored, class Millivolts>
void store_as(int count, const Millivolts& millivolts, Stored* __restrict out) {
  for (int i = 0; i < count; ++i) {
    const Vector3<double> sample = millivolts(i);
    for (int c = 0; c < 3; ++c) out[3 * i + c] = stored_as<Stored>(sample[c]);
  }
}

// The matrix from the interpolators' results, with black subtracted from luma, to millivolts.
Matrix3<double> millivolts_matrix(const System& system, const AnalogueFormat& output) {
  const auto gain = [](Swing swing) {
    return kWhiteMillivolts / (quantization(Range::limited, swing, 16).scale * Interpolator::kGain);
  };
  const Matrix matrix = output.components == AnalogueComponents::rgb
                            ? colorimetry_of(output.dynamic_range, system.colorimetry).matrix
                            : Matrix::rgb;
  return (encoding_matrix(matrix).inverse() *
          Matrix3<Rational>::diagonal(
              {gain(Swing::unipolar), gain(Swing::bipolar), gain(Swing::bipolar)}))
      .as<double>();
}

}  // namespace

template <class Millivolts>
void AnalogueEncoder::store(int count, const Millivolts& millivolts, std::byte* out) const {
  switch (output_.format) {
    case SampleFormat::f32:
      return store_as(count, millivolts, reinterpret_cast<float*>(out));
    case SampleFormat::s16:
      return store_as(count, millivolts, reinterpret_cast<std::int16_t*>(out));
    case SampleFormat::u8:
      return store_as(count, millivolts, reinterpret_cast<std::uint8_t*>(out));
  }
}

AnalogueEncoder::AnalogueEncoder(const System& system, const AnalogueFormat& output)
    : system_{system},
      output_{output},
      line_samples_{system.sampling.total_samples * output.oversample},
      to_millivolts_{millivolts_matrix(system, output)} {
  std::vector<LineSync> kinds;
  for (int line = 1; line <= system.sampling.total_lines; ++line) {
    const LineSync sync{system, line};
    kind_of_line_.push_back(std::ranges::find(kinds, sync) - kinds.begin());
    if (kind_of_line_.back() < kinds.size()) continue;
    kinds.push_back(sync);
    blank_lines_.push_back(blank_line(sync));
  }

  const PictureGate gate{system};
  for (int i = 0; i < line_samples_; ++i) {
    const double gain = gate.at(static_cast<double>(i) / output.oversample);
    if (gain == 0) continue;
    if (gate_.empty()) gate_start_ = i;
    gate_.push_back(gain);
  }

  interpolators_.emplace_back(system.size.width, output.oversample, Interpolator::kLuma);
  while (interpolators_.size() < 3) {
    interpolators_.emplace_back(system.size.width / 2, 2 * output.oversample,
                                Interpolator::kChroma);
  }
}

std::size_t AnalogueEncoder::sample_bytes() const {
  if (output_.format == SampleFormat::f32) return 3 * sizeof(float);
  return 3 * (output_.format == SampleFormat::s16 ? sizeof(std::int16_t) : sizeof(std::uint8_t));
}

std::size_t AnalogueEncoder::frame_bytes() const {
  return sample_bytes() * line_samples_ * system_.sampling.total_lines;
}

std::vector<std::byte> AnalogueEncoder::blank_line(const LineSync& sync) const {
  std::vector<std::byte> bytes(line_samples_ * sample_bytes());
  const auto millivolts = [&](int i) {
    const double level = sync.millivolts(static_cast<double>(i) / output_.oversample);
    if (output_.sync_on == SyncOn::all) return Vector3<double>{level, level, level};
    return output_.components == AnalogueComponents::rgb ? Vector3<double>{0, level, 0}
                                                         : Vector3<double>{level, 0, 0};
  };
  store(line_samples_, millivolts, bytes.data());
  return bytes;
}

void AnalogueEncoder::draw_row(const RowReader& picture, int row, std::byte* out) {
  constexpr double kBlack = 1.0 * to_sample(16, 8) * Interpolator::kGain;
  const auto first =
      static_cast<int>(gate_start_ - system_.sampling.active_start.num() * output_.oversample);
  Lines3<const WideSample> in{};
  for (int c = 0; c < 3; ++c) in.at(c) = interpolators_[c].run(picture.row(c, row)) + first;
  const auto millivolts = [in, gate = gate_.data(), matrix = to_millivolts_](int i) {
    return matrix *
           Vector3<double>{(in[0][i] - kBlack) * gate[i], in[1][i] * gate[i], in[2][i] * gate[i]};
  };
  store(static_cast<int>(gate_.size()), millivolts, out);
}

void AnalogueEncoder::draw(const RowReader& picture, std::span<std::byte> out) {
  const std::size_t open = gate_start_ * sample_bytes();
  const std::size_t close = open + gate_.size() * sample_bytes();
  for (int line = 1; line <= system_.sampling.total_lines; ++line) {
    const std::vector<std::byte>& blank = blank_lines_[kind_of_line_[line - 1]];
    std::byte* start = &out[(line - 1) * blank.size()];
    const std::optional<int> row = system_.raster->row_of(line);
    std::memcpy(start, blank.data(), row ? open : close);
    if (row) draw_row(picture, *row, start + open);
    std::memcpy(start + close, &blank[close], blank.size() - close);
  }
}

}  // namespace itu
