// Works around two faults in how FFmpeg's MPEG-2 decoder handles sequence and GOP headers.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "file/libav.hpp"

namespace itu::file {

// At any change of size or aspect ratio, the decoder resets. It drops the pictures that it holds
// and those predicted from them. Broadcasters switch between 4:3 and 16:9 within a programme, so we
// hide that change from the decoder, and apply it to the decoded frames.
//
// The decoder also attaches a GOP's timecode to the next frame out. We move it to the I frame.
class Mpeg2Workarounds {
 public:
  // A GOP's 25-bit timecode, and the number of its frames that are shown before its I frame.
  struct GopStart {
    std::uint32_t timecode;
    std::uint32_t frames_before;
  };
  // Returns what correct() has attached to the frame, if the frame starts a GOP.
  static std::optional<GopStart> gop_start(const AVFrame& frame);

  // Call this before each packet is decoded. It returns true at a change that cannot be hidden. The
  // decoder must then be drained and replaced first.
  bool prepare(AVPacket& packet);
  // Call this before the decoder is drained.
  void finish();
  // Call this for each decoded frame. If the decoder reorders, the frame is from an earlier packet.
  void correct(AVFrame& frame, bool is_reordered);

 private:
  bool read_sequence_header(AVPacket& packet, std::span<const std::uint8_t> header);

  std::optional<std::uint32_t> size_;
  // These are aspect ratio codes: the one that the decoder sees, the true one before the last
  // packet, and the true one from that packet on.
  int decoder_aspect_ = 0;
  int earlier_aspect_ = 0;
  int aspect_ = 0;
  // The GOP that the last packet started, and an earlier one whose I frame has not come out yet.
  std::optional<GopStart> gop_;
  std::optional<GopStart> earlier_gop_;
};

}  // namespace itu::file
