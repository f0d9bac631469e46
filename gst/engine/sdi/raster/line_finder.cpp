#include "engine/sdi/raster/line_finder.hpp"

#include <bit>

#include "engine/sdi/ancillary/payloads.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

std::optional<LineForm> form_that_follows(ByteSpan bytes, RasterPacking packing, int line) {
  for (const System& system : kSystems) {
    const LineForm form{packing, system.sampling.total_samples, system.sampling.total_lines};
    if (line <= form.lines && bytes.size() > form.bytes() &&
        LineHead{bytes.subspan(form.bytes()), packing}.number() == form.after(line)) {
      return form;
    }
  }
  return std::nullopt;
}

}  // namespace

LineHead::LineHead(ByteSpan bytes, RasterPacking packing) {
  if (bytes.size() >= bytes_for(words_.size(), packing)) load_words(bytes.data(), packing, words_);
}

int LineHead::wrong_bits() const {
  int wrong = 0;
  for (int i = 0; i < 3 * kStreams; ++i)
    wrong += std::popcount((words_.at(i) ^ (i < kStreams ? kWordMask : 0U)) & kWordMask);
  return wrong;
}

bool LineHead::is_of(int line) const {
  const auto has_number = [&](int stream) {
    return std::array{word(kNumberAt, stream), word(kNumberAt + 1, stream)} == number_words(line);
  };
  return wrong_bits() <= 3 * kStreams && (has_number(0) || has_number(1));
}

std::optional<int> LineHead::number() const {
  constexpr Code kEndBits = 0x240;
  const int line = (word(kNumberAt, 0) >> 2 & 0x7f) | (word(kNumberAt + 1, 0) >> 2 & 0xf) << 7;
  bool is_sound =
      wrong_bits() == 0 && line > 0 && is_of(line) && (word(3, 0) & kEndBits) == kEndBits;
  for (int sample = 3; sample < kCrcAt; ++sample) is_sound &= word(sample, 0) == word(sample, 1);
  return is_sound ? std::optional{line} : std::nullopt;
}

std::size_t sighting_bytes() {
  const int longest = std::ranges::max(kSystems, {}, [](const System& system) {
                        return system.sampling.total_samples;
                      }).sampling.total_samples;
  return bytes_for(kStreams * (longest + kCrcAt), RasterPacking::unpacked16);
}

std::optional<Sighting> find_line(ByteSpan bytes, std::size_t starts,
                                  std::optional<RasterPacking> packing) {
  for (std::size_t at = 0; at < starts && at + 4 < bytes.size(); ++at) {
    // Both packings of an EAV have these two bytes.
    if (bytes[at] != std::byte{0xff} || bytes[at + 4] != std::byte{0}) continue;
    for (const RasterPacking tried : {RasterPacking::unpacked16, RasterPacking::packed10}) {
      const std::optional<int> line = LineHead{bytes.subspan(at), tried}.number();
      if (!line || packing.value_or(tried) != tried) continue;
      if (const auto form = form_that_follows(bytes.subspan(at), tried, *line))
        return Sighting{at, *form, *line};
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

SystemDetection::SystemDetection(ByteSpan bytes, const LineForm& form, int line,
                                 PacketCoder& coder) {
  std::vector<std::pair<int, bool>> active_lines;
  std::vector<Packet> packets;
  for (; line <= kLastLine && bytes.size() >= form.bytes(); ++line) {
    const LineHead head{bytes, form.packing};
    if (head.number() == line) active_lines.emplace_back(line, head.is_active());
    // The shortest blanking has no more.
    std::array<Code, kStreams * 134> start{};
    load_words(bytes.data(), form.packing, start);
    has_luma_first |= start.back() == kBlanking[0] && start.rbegin()[1] == kBlanking[1];
    read_packets(std::span{start}.subspan(kStreams * kBlankingAt), coder, packets);
    bytes = bytes.subspan(form.bytes());
  }

  const auto misfits = [&](const System* system) {
    return std::ranges::count_if(active_lines, [&](const auto& seen) {
      return system->raster->row_of(seen.first).has_value() != seen.second;
    });
  };
  for (const System& system : kSystems) {
    if (system.sampling.total_samples == form.samples && system.raster)
      candidates.push_back(&system);
  }
  const auto fewest = misfits(std::ranges::min(candidates, {}, misfits));
  std::erase_if(candidates, [&](const System* system) { return misfits(system) > fewest; });
  // Interlace is commoner than PsF, a slower link than a faster, and /1.001 than its twin.
  std::ranges::stable_sort(candidates, {}, [](const System* system) {
    return std::pair{system->scan == Scan::segmented, system->frame_rate};
  });

  for (const Packet& packet : packets) {
    for (const System* system : candidates) {
      if (packet.kind != PacketKind::payload_id || !identifies(packet, *system)) continue;
      signalled = system;
      aspect = aspect_in(packet);
      return;
    }
  }
}

}  // namespace itu
