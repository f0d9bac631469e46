// Decodes a video stream to the pictures that a player would show, with true caps, flags and metas.
#pragma once

#include <optional>
#include <span>

#include "file/read/decode/stream_decoder.hpp"
#include "file/read/video/caption_track.hpp"
#include "file/read/video/field_weaver.hpp"
#include "file/read/video/frame_timer.hpp"
#include "file/read/video/picture_format.hpp"
#include "file/read/video/timecode_reader.hpp"

namespace itu::file {

class VideoDecoder final : public StreamDecoder {
 public:
  // It also takes the packets of any caption track among `all_streams`.
  VideoDecoder(const Stream& stream, std::span<const Stream> all_streams, AlphaMode alpha,
               OutputPad& pad, Reporter& reporter)
      : StreamDecoder{stream, pad, reporter},
        all_streams_{all_streams},
        alpha_{alpha},
        timer_{stream, reporter},
        timecode_{stream, reporter} {}

  void decode(const Packet& packet) override;
  void finish(std::optional<Nanoseconds> end) override;

 private:
  void on_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) override;
  [[nodiscard]] Owned<GstCaps> provisional_caps() const override;
  [[nodiscard]] Nanoseconds decoded_until() const override { return timer_.decoded_until(); }

  void add_caption_packet(const Packet& packet);
  void add_to_timer(AvOwned<AVFrame> frame);
  void push_ready_frames();
  void update_format(const TimedFrame& timed);
  void update_scan(const TimedFrame& timed, const PictureFormat& format);
  void post_tags(const PictureFormat& format, const Record& sources) const;
  void set_flags(GstBuffer* buffer, const TimedFrame& timed) const;
  void add_metas(GstBuffer* buffer, const AVFrame& frame, const CaptionsAndAfd& from_track);

  std::span<const Stream> all_streams_;
  AlphaMode alpha_;
  // These three are the decoder's values at its last frame.
  AVCodecID codec_ = AV_CODEC_ID_NONE;
  Rational coded_rate_;
  int reordering_ = 0;
  FieldWeaver weaver_{[this](AvOwned<AVFrame> frame) { add_to_timer(std::move(frame)); }};
  FrameTimer timer_;
  TimecodeReader timecode_;
  CaptionTrack captions_;
  std::optional<int> caption_stream_;
  std::optional<PictureTags> first_bitstream_;
  PictureTags bitstream_;
  std::optional<StatedScan> jpeg_scan_;
  Owned<GstCaps> caps_;
  // These three are the values from which the current caps were made.
  PictureFormat format_;
  Rational rate_;
  bool is_mixed_ = false;
  std::optional<std::uint8_t> afd_;
  bool is_finished_ = false;
};

}  // namespace itu::file
