#include "engine/sdi/raster/encoder.hpp"

namespace itu {

RasterEncoder::RasterEncoder(const System& system, Aspect aspect, RasterPacking packing)
    : layout_{system},
      packing_{packing},
      payload_{payload_id(system, aspect)},
      line_{layout_.words_a_line()} {
  blank(line_.line());
  crc_.take_picture(line_.line().subspan(kStreams * layout_.picture_at()));
}

std::size_t RasterEncoder::frame_bytes() const {
  return bytes_for(layout_.words_a_line(), packing_) * layout_.system().sampling.total_lines;
}

void RasterEncoder::blank(std::span<Code> words) {
  for (std::size_t i = 0; i < words.size(); i += kStreams) std::ranges::copy(kBlanking, &words[i]);
}

void RasterEncoder::put_both(int sample, std::span<const Code> words) {
  for (const Code word : words) std::fill_n(&line_.line()[kStreams * sample++], kStreams, word);
}

int RasterEncoder::put_packet(int sample, const Packet& packet) {
  for (const Code word : coder_.encode(packet))
    line_.line()[kStreams * sample++ + kLumaStream] = word;
  return sample;
}

void RasterEncoder::put_blanking_packets(int line, const std::optional<Timecode>& timecode) {
  blank(line_.line().first(kStreams * blanking_used_).subspan(kStreams * kBlankingAt));
  blanking_used_ = kBlankingAt;
  const auto is_in_either_field = [&](int first) {
    return line == first || line == first + layout_.field_offset();
  };
  if (is_in_either_field(layout_.payload_line()))
    blanking_used_ = put_packet(blanking_used_, payload_);
  if (timecode && is_in_either_field(kFirstPacketLine)) {
    blanking_used_ = put_packet(
        blanking_used_,
        timecode_packet(*timecode, layout_.system().frame_rate, line != kFirstPacketLine));
  }
}

void RasterEncoder::put_captions(std::span<const Packet>& captions) {
  for (int sample = layout_.picture_at(); !captions.empty(); captions = captions.subspan(1)) {
    const auto size = static_cast<int>(captions[0].data.size() + Packet::kWrapping);
    if (sample + size > layout_.system().sampling.total_samples) return;
    sample = put_packet(sample, captions[0]);
  }
}

RasterEncoder::Outcome RasterEncoder::encode(const RowReader& picture,
                                             const AncillaryData& ancillary,
                                             std::span<std::byte> out) {
  const System& system = layout_.system();
  const std::span<Code> active = line_.line().subspan(kStreams * layout_.picture_at());
  const std::size_t line_bytes = bytes_for(layout_.words_a_line(), packing_);
  std::span<const Packet> captions = ancillary.captions;
  Outcome outcome;
  for (int line = 1; line <= system.sampling.total_lines; ++line) {
    const std::array head = layout_.head(line);
    put_both(0, head);
    std::ranges::copy(crc_.words_after(head), &line_.line()[kStreams * kCrcAt]);
    put_blanking_packets(line, ancillary.timecode);
    put_both(layout_.start_at(), layout_.reference(line, Reference::start));
    if (const std::optional<int> row = system.raster->row_of(line)) {
      outcome.clipped_reserved_codes |= kernels_.multiplex(
          active,
          {picture.row(0, *row).data(), picture.row(1, *row).data(), picture.row(2, *row).data()});
    } else {
      blank(active);
      if (line >= kFirstPacketLine && line < system.raster->first_field.first)
        put_captions(captions);
    }
    crc_.take_picture(active);
    store_words(line_.line(), packing_, &out[(line - 1) * line_bytes]);
  }
  outcome.dropped_captions = !captions.empty();
  return outcome;
}

}  // namespace itu
