#include "file/read/decode/mpeg2_workarounds.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace itu::file {
namespace {

enum class StartCode : std::uint8_t { picture = 0, sequence = 0xb3, gop = 0xb8 };

// Returns zero for the code of square pixels, and for reserved codes (H.262, Table 6-3).
Rational display_aspect(int code) {
  constexpr std::array<Rational, 3> kShapes{{{4, 3}, {16, 9}, {221, 100}}};
  return code >= 2 && code <= 4 ? kShapes.at(code - 2) : 0;
}

// Returns the four bytes after that start code, or none if it is not near the packet's start.
std::span<const std::uint8_t> header_of(const AVPacket& packet, StartCode code) {
  constexpr int kMaxSearchBytes = 1024;
  const std::array<std::uint8_t, 4> wanted{0, 0, 1, static_cast<std::uint8_t>(code)};
  const std::span<const std::uint8_t> start{packet.data,
                                            packet.data + std::min(packet.size, kMaxSearchBytes)};
  const auto found = std::search(start.begin(), start.end(), wanted.begin(), wanted.end());
  return start.end() - found >= 8 ? std::span{found + 4, 4} : start.first(0);
}

}  // namespace

// The header has twelve bits each of width and height, and then four of the aspect.
bool Mpeg2Workarounds::read_sequence_header(AVPacket& packet,
                                            std::span<const std::uint8_t> header) {
  const std::uint32_t size = header[0] << 16 | header[1] << 8 | header[2];
  const bool is_resized = std::exchange(size_, size).value_or(size) != size;
  aspect_ = header[3] >> 4;
  if (is_resized || display_aspect(aspect_) == 0 || display_aspect(decoder_aspect_) == 0) {
    const bool needs_reset = is_resized || (decoder_aspect_ != 0 && decoder_aspect_ != aspect_);
    decoder_aspect_ = earlier_aspect_ = aspect_;
    return needs_reset;
  }
  if (aspect_ != decoder_aspect_) {
    const std::ptrdiff_t at = &header[3] - packet.data;
    if (av_packet_make_writable(&packet) < 0) throw std::bad_alloc{};
    packet.data[at] = decoder_aspect_ << 4 | (packet.data[at] & 0xf);
  }
  return false;
}

void Mpeg2Workarounds::finish() {
  earlier_aspect_ = aspect_;
  if (gop_) earlier_gop_ = std::exchange(gop_, {});
}

bool Mpeg2Workarounds::prepare(AVPacket& packet) {
  finish();
  const std::span gop = header_of(packet, StartCode::gop);
  if (const std::span picture = header_of(packet, StartCode::picture);
      !gop.empty() && !picture.empty()) {
    gop_ = {static_cast<std::uint32_t>(gop[0] << 17 | gop[1] << 9 | gop[2] << 1 | gop[3] >> 7),
            static_cast<std::uint32_t>(picture[0] << 2 | picture[1] >> 6)};
  }
  const std::span sequence = header_of(packet, StartCode::sequence);
  return !sequence.empty() && read_sequence_header(packet, sequence);
}

void Mpeg2Workarounds::correct(AVFrame& frame, bool is_reordered) {
  av_frame_remove_side_data(&frame, AV_FRAME_DATA_GOP_TIMECODE);
  if (frame.pict_type != AV_PICTURE_TYPE_B) {
    if (const std::optional<GopStart> gop = std::exchange(is_reordered ? earlier_gop_ : gop_, {})) {
      const AVFrameSideData* entry =
          av_frame_new_side_data(&frame, AV_FRAME_DATA_GOP_TIMECODE, sizeof *gop);
      if (entry != nullptr) std::memcpy(entry->data, &*gop, sizeof *gop);
    }
  }
  const int aspect = is_reordered ? earlier_aspect_ : aspect_;
  if (aspect == decoder_aspect_) return;
  frame.sample_aspect_ratio = to_av(to_rational(frame.sample_aspect_ratio) *
                                    display_aspect(aspect) / display_aspect(decoder_aspect_));
}

std::optional<Mpeg2Workarounds::GopStart> Mpeg2Workarounds::gop_start(const AVFrame& frame) {
  return read_as<GopStart>(side_data(frame, AV_FRAME_DATA_GOP_TIMECODE));
}

}  // namespace itu::file
