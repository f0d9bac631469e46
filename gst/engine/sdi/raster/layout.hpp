// Where each word of a digital raster lies, and what its timing words are.
#pragma once

#include <span>

#include "engine/standard/quantization.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// Every sample has a word in each of two streams, C and then Y.
inline constexpr int kStreams = 2;
inline constexpr int kLumaStream = 1;
inline constexpr Code kWordMask = 0x3ff;
inline constexpr std::array<Code, kStreams> kBlanking{0x200, 0x040};

// Places in a line, in samples from its EAV.
inline constexpr int kReferenceSamples = 4;
inline constexpr int kNumberAt = 4;
inline constexpr int kCrcAt = 6;
inline constexpr int kBlankingAt = 8;

// The first line that may hold ancillary packets.
inline constexpr int kFirstPacketLine = 9;

enum class Reference { start, end };  // of active video

// With bit 9 the inverse of bit 8.
constexpr Code nine_bits(unsigned value) { return (value & 0x1ff) | (~value & 0x100) << 1; }

constexpr std::array<Code, 2> number_words(int line) {
  return {nine_bits((line & 0x7f) << 2), nine_bits(line >> 7 << 2)};
}

class RasterLayout {
 public:
  explicit constexpr RasterLayout(const System& system) : system_{&system} {}

  [[nodiscard]] constexpr const System& system() const { return *system_; }
  [[nodiscard]] constexpr int words_a_line() const {
    return kStreams * system_->sampling.total_samples;
  }
  [[nodiscard]] constexpr int picture_at() const {
    return system_->sampling.total_samples - system_->size.width;
  }
  [[nodiscard]] constexpr int start_at() const { return picture_at() - kReferenceSamples; }

  // How many lines after the first field's a line of the second field lies. Zero if progressive.
  [[nodiscard]] constexpr int field_offset() const {
    return system_->scan == Scan::progressive ? 0 : system_->sampling.total_lines / 2;
  }

  [[nodiscard]] constexpr int payload_line() const {
    return system_->sampling.total_lines == 625   ? 9
           : system_->sampling.total_lines == 525 ? 13
                                                  : 10;
  }

  [[nodiscard]] constexpr std::array<Code, kReferenceSamples> reference(int line,
                                                                        Reference kind) const {
    const int f = field_offset() > 0 && line > (system_->sampling.total_lines + 1) / 2 ? 1 : 0;
    const int v = system_->raster->row_of(line) ? 0 : 1;
    const int h = kind == Reference::end ? 1 : 0;
    return {kWordMask, 0, 0,
            static_cast<Code>(0x200 | f << 8 | v << 7 | h << 6 | (v ^ h) << 5 | (f ^ h) << 4 |
                              (f ^ v) << 3 | (f ^ v ^ h) << 2)};
  }

  // The EAV and the line number, which are the same in both streams.
  [[nodiscard]] constexpr std::array<Code, kCrcAt> head(int line) const {
    const std::array end = reference(line, Reference::end);
    return {end[0], end[1], end[2], end[3], number_words(line)[0], number_words(line)[1]};
  }

 private:
  const System* system_;
};

}  // namespace itu
