// Finds lines in bytes, and tells from a frame's first lines which system they are of.
#pragma once

#include "engine/sdi/ancillary/packets.hpp"
#include "engine/sdi/raster/layout.hpp"
#include "engine/sdi/raster/packing.hpp"

namespace itu {

using ByteSpan = std::span<const std::byte>;

// What two lines in a row reveal. Systems with one length of line have one number of lines too.
struct LineForm {
  RasterPacking packing{};
  int samples = 0;
  int lines = 0;
  friend bool operator==(const LineForm&, const LineForm&) = default;

  [[nodiscard]] std::size_t bytes() const { return bytes_for(kStreams * samples, packing); }
  [[nodiscard]] std::size_t head_bytes() const { return bytes_for(kStreams * kCrcAt, packing); }
  [[nodiscard]] int after(int line) const { return line % lines + 1; }
};

// The EAV and the number with which a line starts.
class LineHead {
 public:
  // Too few bytes are no head.
  LineHead(ByteSpan bytes, RasterPacking packing);

  // A few wrong bits are allowed, and one stream's number is enough.
  [[nodiscard]] bool is_of(int line) const;
  // Only if every word is sound.
  [[nodiscard]] std::optional<int> number() const;
  [[nodiscard]] bool is_active() const { return (word(3, kLumaStream) & 0x80) == 0; }

 private:
  [[nodiscard]] Code word(int sample, int stream) const {
    return words_.at(kStreams * sample + stream) & kWordMask;
  }
  [[nodiscard]] int wrong_bits() const;

  std::array<Code, kStreams * kCrcAt> words_{};
};

struct Sighting {
  std::size_t offset = 0;
  LineForm form;
  int line = 0;
};

// How many bytes from its start confirm a line, at most.
std::size_t sighting_bytes();

// The first line that starts within `starts` bytes, and that the next line confirms.
std::optional<Sighting> find_line(ByteSpan bytes, std::size_t starts,
                                  std::optional<RasterPacking> packing);

// Adds the packets of the Y stream that start at the first sample. Gives how many are unsound.
int read_packets(std::span<const Code> words, PacketCoder& coder, std::vector<Packet>& packets);

struct SystemDetection {
  // Every system shows its first active line by then.
  static constexpr int kLastLine = 42;

  // `bytes` start at `line`, and may be too few.
  SystemDetection(ByteSpan bytes, const LineForm& form, int line, PacketCoder& coder);

  std::vector<const System*> candidates;  // by the raster alone, the likeliest first
  const System* signalled = nullptr;      // among those, by a payload identifier
  Aspect aspect = Aspect::wide;
  bool has_luma_first = false;
};

}  // namespace itu
