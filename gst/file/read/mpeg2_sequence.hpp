// Mends what FFmpeg's MPEG-2 decoder makes of the headers that start a GOP.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "file/libav.hpp"

namespace itu::file {

// At any change of size or aspect that decoder starts afresh, and drops the pictures that it holds
// and those that are predicted from them. Broadcasters switch between 4:3 and 16:9 in the middle of
// a programme, so that change is hidden from it, and made on its frames instead.
//
// It also hands a GOP's timecode out with whichever frame comes next, so that is moved to the GOP's
// I frame.
class Mpeg2Sequence {
 public:
  // The 25 bits of a GOP's label, and how many frames of that GOP are shown before its I frame.
  struct GopStart {
    std::uint32_t label;
    std::uint32_t frames_before;
  };
  // Of a frame that correct() has had.
  static std::optional<GopStart> gop_start(const AVFrame& frame);

  // For each packet, before it is decoded. True at a change that cannot be hidden, for which the
  // decoder must be drained and replaced first.
  bool prepare(AVPacket& packet);
  // The decoder has been given the end of the stream.
  void finish();
  // For each frame that the packet gives. A decoder that reorders gives one from before the packet.
  void correct(AVFrame& frame, bool is_reordered);

 private:
  bool follow_sequence_header(AVPacket& packet, std::span<const std::uint8_t> header);

  std::optional<std::uint32_t> size_;
  // As the header codes them: the one that the decoder knows, and the true ones before and from the
  // last packet.
  int shown_aspect_ = 0;
  int earlier_aspect_ = 0;
  int aspect_ = 0;
  // Of the last packet, and of an earlier one whose I frame has not come out yet.
  std::optional<GopStart> gop_;
  std::optional<GopStart> earlier_gop_;
};

}  // namespace itu::file
