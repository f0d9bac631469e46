// Finds raster lines in a stream of bytes, and detects the system from the first lines of a frame.
#pragma once

#include "engine/sdi/ancillary/packets.hpp"
#include "engine/sdi/raster/layout.hpp"
#include "engine/sdi/raster/packing.hpp"

namespace itu {

using ByteSpan = std::span<const std::byte>;

// What we can tell from two consecutive lines. Their distance gives the total samples per line.
// That gives the lines per frame, because systems with the same line length agree on it.
struct LineFormat {
  RasterPacking packing{};
  int samples = 0;
  int lines = 0;
  friend bool operator==(const LineFormat&, const LineFormat&) = default;

  [[nodiscard]] std::size_t bytes() const { return bytes_for(kStreams * samples, packing); }
  [[nodiscard]] std::size_t header_bytes() const {
    return bytes_for(kStreams * kCrcStart, packing);
  }
  [[nodiscard]] int after(int line) const { return line % lines + 1; }
};

// The EAV and the line number at the start of a line, as they were received.
class LineHeader {
 public:
  // If there are too few bytes, the header matches no line.
  LineHeader(ByteSpan bytes, RasterPacking packing);

  // This is the tolerant test, for a decoder that is locked. It allows six wrong bits in the EAV,
  // and needs the right line number in only one stream.
  [[nodiscard]] bool matches(int line) const;
  // This is the strict test, for a search. It returns nothing unless every word is valid.
  [[nodiscard]] std::optional<int> number() const;
  // True if the V bit is clear, so that the line carries a picture row.
  [[nodiscard]] bool is_active() const { return (word(3, kLumaStream) & 0x80) == 0; }

 private:
  [[nodiscard]] Code word(int sample, int stream) const {
    return words_.at(kStreams * sample + stream) & kWordMask;
  }
  [[nodiscard]] int wrong_bits() const;

  std::array<Code, kStreams * kCrcStart> words_{};
};

struct FoundLine {
  std::size_t offset = 0;
  LineFormat format;
  int line = 0;
};

// The most bytes that find_line() needs from a line's start: the line and the next header.
std::size_t bytes_to_confirm_line();

// Finds the first line that starts in the first `starts` bytes, and is followed by the header of
// the next line. Without a `packing`, it tries both.
std::optional<FoundLine> find_line(ByteSpan bytes, std::size_t starts,
                                   std::optional<RasterPacking> packing);

// Appends the packets that start at the first sample of the Y stream. Returns the number of packets
// that are corrupt.
int read_packets(std::span<const Code> words, PacketCoder& coder, std::vector<Packet>& packets);

// The systems that fit the first lines of a frame.
struct SystemDetection {
  // The first active line of every system can be told from the lines up to this one.
  static constexpr int kLastLine = 42;

  // `bytes` start at `line`. They may end before kLastLine does.
  SystemDetection(ByteSpan bytes, const LineFormat& format, int line, PacketCoder& coder);

  std::vector<const System*> candidates;  // These fit the raster. The most likely is first.
  const System* signalled = nullptr;      // This is the candidate that a payload identifier names.
  SystemVariant variant;
  bool has_luma_first = false;  // The blanking shows that the two streams are swapped.
};

}  // namespace itu
