// A video stream: its pictures as a player shows them, with true caps, flags and metas.
#pragma once

#include <optional>
#include <span>

#include "file/read/caption_track.hpp"
#include "file/read/field_pictures.hpp"
#include "file/read/frame_timer.hpp"
#include "file/read/picture_format.hpp"
#include "file/read/stream_decoder.hpp"
#include "file/read/timecode_reader.hpp"

namespace itu::file {

class VideoDecoder final : public StreamDecoder {
 public:
  // It also takes the packets of any caption track among `all_streams`.
  VideoDecoder(const Stream& stream, std::span<const Stream> all_streams, AlphaMode alpha,
               OutputPad& pad, Findings& findings)
      : StreamDecoder{stream, pad, findings},
        all_streams_{all_streams},
        alpha_{alpha},
        timer_{stream, findings},
        timecode_{stream, findings} {}

  void decode(const Packet& packet) override;
  void finish(std::optional<Nanoseconds> end) override;

 private:
  void take_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) override;
  [[nodiscard]] Owned<GstCaps> likely_caps() const override;
  [[nodiscard]] Nanoseconds decoded_until() const override { return timer_.decoded_until(); }

  void take_captions(const Packet& packet);
  void finish_fields();
  void time(AvOwned<AVFrame> frame);
  void push_ready_frames();
  void follow_format(const TimedFrame& timed);
  void follow_scan(const TimedFrame& timed, const PictureFormat& format);
  void describe(const PictureFormat& format, const Record& sources) const;
  void set_flags(GstBuffer* buffer, const TimedFrame& timed) const;
  void add_metas(GstBuffer* buffer, const AVFrame& frame, const FrameData& beside);

  std::span<const Stream> all_streams_;
  AlphaMode alpha_;
  // These three are what the decoder said at its last frame.
  AVCodecID codec_ = AV_CODEC_ID_NONE;
  Rational coded_rate_;
  int reordering_ = 0;
  FieldPictures fields_;
  FrameTimer timer_;
  TimecodeReader timecode_;
  CaptionTrack captions_;
  std::optional<int> caption_stream_;
  std::optional<PictureTags> first_bitstream_;
  PictureTags bitstream_;
  std::optional<StatedScan> jpeg_scan_;
  Owned<GstCaps> caps_;
  // These three are what the caps say.
  PictureFormat format_;
  Rational rate_;
  bool is_mixed_ = false;
  std::optional<std::uint8_t> afd_;
  bool is_finished_ = false;
};

}  // namespace itu::file
