// The search for line headers, and the rules that rank the systems that fit a raster.
#include "engine/sdi/raster/line_finder.hpp"

#include <bit>

#include "engine/sdi/ancillary/payloads.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

// Tries the line length of each system, until one leads to the header of the next line.
std::optional<LineFormat> format_from_next_line(ByteSpan bytes, RasterPacking packing, int line) {
  for (const System& system : kSystems) {
    if (!system.raster) continue;
    const LineFormat format{packing, system.sampling.total_samples, system.sampling.total_lines};
    if (line <= format.lines && bytes.size() > format.bytes() &&
        LineHeader{bytes.subspan(format.bytes()), packing}.number() == format.after(line)) {
      return format;
    }
  }
  return std::nullopt;
}

}  // namespace

LineHeader::LineHeader(ByteSpan bytes, RasterPacking packing) {
  if (bytes.size() >= bytes_for(words_.size(), packing)) load_words(bytes.data(), packing, words_);
}

int LineHeader::wrong_bits() const {
  int wrong = 0;
  for (int i = 0; i < 3 * kStreams; ++i)
    wrong += std::popcount((words_.at(i) ^ (i < kStreams ? kWordMask : 0U)) & kWordMask);
  return wrong;
}

bool LineHeader::matches(int line) const {
  const auto has_number = [&](int stream) {
    return std::array{word(kLineNumberStart, stream), word(kLineNumberStart + 1, stream)} ==
           number_words(line);
  };
  return wrong_bits() <= 3 * kStreams && (has_number(0) || has_number(1));
}

std::optional<int> LineHeader::number() const {
  constexpr Code kEndBits = 0x240;  // Bit 9 and H are set in the last word of every EAV.
  const int line =
      (word(kLineNumberStart, 0) >> 2 & 0x7f) | (word(kLineNumberStart + 1, 0) >> 2 & 0xf) << 7;
  bool is_valid =
      wrong_bits() == 0 && line > 0 && matches(line) && (word(3, 0) & kEndBits) == kEndBits;
  for (int sample = 3; sample < kCrcStart; ++sample) is_valid &= word(sample, 0) == word(sample, 1);
  return is_valid ? std::optional{line} : std::nullopt;
}

std::size_t bytes_to_confirm_line() {
  int longest = 0;
  for (const System& system : kSystems) {
    if (system.raster) longest = std::max(longest, system.sampling.total_samples);
  }
  return bytes_for(kStreams * (longest + kCrcStart), RasterPacking::unpacked16);
}

std::optional<FoundLine> find_line(ByteSpan bytes, std::size_t starts,
                                   std::optional<RasterPacking> packing) {
  for (std::size_t at = 0; at < starts && at + 4 < bytes.size(); ++at) {
    // An EAV has these two bytes in either packing, so this is a quick first test.
    if (bytes[at] != std::byte{0xff} || bytes[at + 4] != std::byte{0}) continue;
    for (const RasterPacking tried : {RasterPacking::unpacked16, RasterPacking::packed10}) {
      const std::optional<int> line = LineHeader{bytes.subspan(at), tried}.number();
      if (!line || packing.value_or(tried) != tried) continue;
      if (const auto format = format_from_next_line(bytes.subspan(at), tried, *line))
        return FoundLine{at, *format, *line};
    }
  }
  return std::nullopt;
}

int read_packets(std::span<const Code> words, PacketCoder& coder, std::vector<Packet>& packets) {
  const auto luma = [&](std::size_t sample) { return words[kStreams * sample + kLumaStream]; };
  if (!is_packet_flag(luma(0), luma(1), luma(2))) return 0;
  std::vector<Code> stream(words.size() / kStreams);
  for (std::size_t sample = 0; sample < stream.size(); ++sample) stream[sample] = luma(sample);
  return coder.decode(stream, packets);
}

SystemDetection::SystemDetection(ByteSpan bytes, const LineFormat& format, int line,
                                 PacketCoder& coder) {
  std::vector<std::pair<int, bool>> active_lines;
  std::vector<Packet> packets;
  for (; line <= kLastLine && bytes.size() >= format.bytes(); ++line) {
    const LineHeader header{bytes, format.packing};
    if (header.number() == line) active_lines.emplace_back(line, header.is_active());
    // These samples lie before the SAV in every system. The shortest blanking is that of 525 lines.
    std::array<Code, kStreams * 134> start{};
    load_words(bytes.data(), format.packing, start);
    has_luma_first |= start.back() == kBlanking[0] && start.rbegin()[1] == kBlanking[1];
    read_packets(std::span{start}.subspan(kStreams * kBlankingStart), coder, packets);
    bytes = bytes.subspan(format.bytes());
  }

  const auto mismatches = [&](const System* system) {
    return std::ranges::count_if(active_lines, [&](const auto& seen) {
      return system->raster->row_of(seen.first).has_value() != seen.second;
    });
  };
  for (const System& system : kSystems) {
    if (system.sampling.total_samples == format.samples && system.raster)
      candidates.push_back(&system);
  }
  const auto fewest = mismatches(std::ranges::min(candidates, {}, mismatches));
  std::erase_if(candidates, [&](const System* system) { return mismatches(system) > fewest; });
  // Interlace is more common than PsF. After that we prefer the lower frame rate, because a slow
  // link is more common than a fast one, and 59.94 Hz more common than 60 Hz.
  std::ranges::stable_sort(candidates, {}, [](const System* system) {
    return std::pair{system->scan == Scan::segmented, system->frame_rate};
  });

  for (const Packet& packet : packets) {
    for (const System* system : candidates) {
      if (packet.kind != PacketKind::payload_id || !identifies(packet, *system)) continue;
      signalled = system;
      variant = variant_in(packet, *system);
      return;
    }
  }
}

}  // namespace itu
