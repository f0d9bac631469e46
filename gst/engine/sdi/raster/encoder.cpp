// Builds each line of the raster in one buffer, and then stores it in the chosen packing.
#include "engine/sdi/raster/encoder.hpp"

namespace itu {

RasterEncoder::RasterEncoder(const System& system, SystemVariant variant, RasterPacking packing)
    : layout_{system},
      packing_{packing},
      payload_{payload_id(system, variant)},
      line_{layout_.words_per_line()} {
  fill_with_blanking(line_.line());
  crc_.start_with_active_words(line_.line().subspan(kStreams * layout_.active_start()));
}

std::size_t RasterEncoder::frame_bytes() const {
  return bytes_for(layout_.words_per_line(), packing_) * layout_.lines();
}

void RasterEncoder::put_in_both_streams(int sample, std::span<const Code> words) {
  for (const Code word : words) std::fill_n(&line_.line()[kStreams * sample++], kStreams, word);
}

int RasterEncoder::put_packet(int sample, const Packet& packet) {
  for (const Code word : coder_.encode(packet))
    line_.line()[kStreams * sample++ + kLumaStream] = word;
  return sample;
}

void RasterEncoder::put_blanking_packets(int line, const std::optional<Timecode>& timecode) {
  // Erase the packets of the line before.
  fill_with_blanking(
      line_.line().first(kStreams * blanking_used_).subspan(kStreams * kBlankingStart));
  blanking_used_ = kBlankingStart;
  const auto is_in_either_field = [&](int first) {
    return line == first || line == first + layout_.field_offset();
  };
  if (is_in_either_field(layout_.payload_line())) {
    // At 3 Gbit/s the two streams are separate data streams, and each must identify itself.
    if (is_3g(layout_.system())) put_in_both_streams(blanking_used_, coder_.encode(payload_));
    blanking_used_ = put_packet(blanking_used_, payload_);
  }
  if (timecode && is_in_either_field(kFirstPacketLine)) {
    blanking_used_ = put_packet(
        blanking_used_,
        timecode_packet(*timecode, layout_.system().frame_rate, line != kFirstPacketLine));
  }
}

void RasterEncoder::put_captions(std::span<const Packet>& captions) {
  for (int sample = layout_.active_start(); !captions.empty(); captions = captions.subspan(1)) {
    const auto size = static_cast<int>(captions[0].data.size() + Packet::kOverheadWords);
    if (sample + size > layout_.samples()) return;
    sample = put_packet(sample, captions[0]);
  }
}

RasterEncoder::Outcome RasterEncoder::encode(const RowReader& picture,
                                             const AncillaryData& ancillary,
                                             std::span<std::byte> out) {
  const System& system = layout_.system();
  const std::span<Code> active = line_.line().subspan(kStreams * layout_.active_start());
  const std::size_t line_bytes = bytes_for(layout_.words_per_line(), packing_);
  std::span<const Packet> captions = ancillary.captions;
  Outcome outcome;
  for (int line = 1; line <= layout_.lines(); ++line) {
    const std::array header = layout_.header(line);
    put_in_both_streams(0, header);
    std::ranges::copy(crc_.crc_words(header), &line_.line()[kStreams * kCrcStart]);
    put_blanking_packets(line, ancillary.timecode);
    put_in_both_streams(layout_.sav_start(), layout_.reference(line, TimingReference::sav));
    if (const std::optional<int> row = system.raster->row_of(line)) {
      outcome.clipped_reserved_codes |= kernels_.multiplex(
          active,
          {picture.row(0, *row).data(), picture.row(1, *row).data(), picture.row(2, *row).data()});
    } else {
      fill_with_blanking(active);
      if (line >= kFirstPacketLine && line < system.raster->first_field.first)
        put_captions(captions);
    }
    crc_.start_with_active_words(active);
    store_words(line_.line(), packing_, &out[(line - 1) * line_bytes]);
  }
  outcome.dropped_captions = !captions.empty();
  return outcome;
}

}  // namespace itu
