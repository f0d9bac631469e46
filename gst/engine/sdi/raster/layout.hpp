// The position of each word in a digital raster, and the values of its timing references. A line is
// EAV, line number, CRC, horizontal blanking, SAV and active video, in that order.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "engine/standard/quantization.hpp"
#include "engine/standard/system.hpp"

namespace itu {

// Each sample has two words: one in the C stream, and then one in the Y stream.
inline constexpr int kStreams = 2;
inline constexpr int kLumaStream = 1;
inline constexpr Code kWordMask = 0x3ff;
inline constexpr std::array<Code, kStreams> kBlanking{0x200, 0x040};

// These positions and lengths are in samples. A line starts with its EAV, at sample zero.
inline constexpr int kReferenceSamples = 4;
inline constexpr int kLineNumberStart = 4;
inline constexpr int kCrcStart = 6;
inline constexpr int kBlankingStart = 8;

// The first line that may hold ancillary packets.
inline constexpr int kFirstPacketLine = 9;

inline void fill_with_blanking(std::span<Code> words) {
  for (std::size_t i = 0; i < words.size(); i += kStreams) std::ranges::copy(kBlanking, &words[i]);
}

// These mark the start and the end of active video.
enum class TimingReference { sav, eav };

// Makes a word of the low nine bits. Bit 9 is the inverse of bit 8, which avoids reserved codes.
constexpr Code nine_bits(unsigned value) { return (value & 0x1ff) | (~value & 0x100) << 1; }

// The two words that carry a line number hold its bits 0 to 6, and then its bits 7 to 10.
constexpr std::array<Code, 2> number_words(int line) {
  return {nine_bits((line & 0x7f) << 2), nine_bits(line >> 7 << 2)};
}

// The system must have a raster. Lines are numbered from 1.
class RasterLayout {
 public:
  explicit constexpr RasterLayout(const System& system) : system_{&system} {}

  [[nodiscard]] constexpr const System& system() const { return *system_; }
  [[nodiscard]] constexpr int samples() const { return system_->sampling.total_samples; }
  [[nodiscard]] constexpr int lines() const { return system_->sampling.total_lines; }
  [[nodiscard]] constexpr int words_per_line() const { return kStreams * samples(); }
  [[nodiscard]] constexpr int active_start() const { return samples() - system_->size.width; }
  [[nodiscard]] constexpr int sav_start() const { return active_start() - kReferenceSamples; }

  // The second field repeats the first field's packets this many lines later. It is zero for a
  // progressive system.
  [[nodiscard]] constexpr int field_offset() const {
    return system_->scan == Scan::progressive ? 0 : lines() / 2;
  }

  // The line of the first field that carries the payload identifier.
  [[nodiscard]] constexpr int payload_line() const {
    return lines() == 625 ? 9 : lines() == 525 ? 13 : 10;
  }

  // The last word of a timing reference holds the bits F (second field), V (vertical blanking) and
  // H (EAV), and four bits that protect them.
  [[nodiscard]] constexpr std::array<Code, kReferenceSamples> reference(
      int line, TimingReference kind) const {
    const int f = field_offset() > 0 && line > (lines() + 1) / 2 ? 1 : 0;
    const int v = system_->raster->row_of(line) ? 0 : 1;
    const int h = kind == TimingReference::eav ? 1 : 0;
    return {kWordMask, 0, 0,
            static_cast<Code>(0x200 | f << 8 | v << 7 | h << 6 | (v ^ h) << 5 | (f ^ h) << 4 |
                              (f ^ v) << 3 | (f ^ v ^ h) << 2)};
  }

  // A line's header is its EAV and its line number. It is the same in both streams.
  [[nodiscard]] constexpr std::array<Code, kCrcStart> header(int line) const {
    const std::array end = reference(line, TimingReference::eav);
    return {end[0], end[1], end[2], end[3], number_words(line)[0], number_words(line)[1]};
  }

 private:
  const System* system_;
};

}  // namespace itu
