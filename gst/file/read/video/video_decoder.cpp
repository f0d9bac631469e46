#include "file/read/video/video_decoder.hpp"

#include <algorithm>
#include <array>

#include "elements/buffers/frame.hpp"
#include "elements/metas/captions.hpp"
#include "file/read/video/picture_buffer.hpp"

namespace itu::file {

void VideoDecoder::decode(const Packet& packet) {
  if (packet.stream() != stream().index) return add_caption_packet(packet);
  timer_.expect(packet);
  if (!jpeg_scan_) jpeg_scan_ = motion_jpeg_scan(*stream().codec, packet.bytes());
  if (stream().codec->codec_id == AV_CODEC_ID_DVVIDEO)
    TimecodeReader::expose_dv_timecode(*packet.data);
  StreamDecoder::decode(packet);
}

void VideoDecoder::add_caption_packet(const Packet& packet) {
  const AVCodecParameters& codec = *all_streams_[packet.stream()].codec;
  // A movie may have the same captions as both CEA-608 and CEA-708, and they must not be doubled.
  if (caption_stream_.value_or(packet.stream()) != packet.stream())
    return reporter().report_warning("A further caption track is left out.");
  caption_stream_ = packet.stream();
  const CaptionTrackForm form = codec.codec_id == AV_CODEC_ID_EIA_608 ? CaptionTrackForm::triplets
                                : codec.codec_tag == MKTAG('c', '7', '0', '8')
                                    ? CaptionTrackForm::boxed_cdp
                                    : CaptionTrackForm::ancillary;
  if (!captions_.add(form, packet.bytes(), packet.time().value_or(decoded_until()))) {
    reporter().report_warning(
        "Some of the caption track is malformed or in 10-bit words, and is left out.");
  }
}

void VideoDecoder::on_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) {
  codec_ = decoder.codec_id;
  const bool is_field = FieldWeaver::is_field(*frame, codec_);
  if (!is_field) weaver_.flush();
  coded_rate_ = to_rational(decoder.framerate) / (is_field ? 2 : 1);
  reordering_ = decoder.has_b_frames;
  if (is_field) {
    weaver_.add(std::move(frame));
  } else {
    add_to_timer(std::move(frame));
  }
}

void VideoDecoder::add_to_timer(AvOwned<AVFrame> frame) {
  timer_.add(std::move(frame), coded_rate_, reordering_);
  push_ready_frames();
}

void VideoDecoder::finish(std::optional<Nanoseconds> end) {
  StreamDecoder::finish(end);
  weaver_.flush();
  timer_.finish(end);
  is_finished_ = true;
  push_ready_frames();
  if (!first_bitstream_ && pad().start() == 0 && pad().flow() == GST_FLOW_OK)
    throw Error{"It holds no picture that could be decoded. It is damaged, or was cut short."};
}

Owned<GstCaps> VideoDecoder::provisional_caps() const {
  PictureFormat format;
  format.format = GST_VIDEO_FORMAT_I420;
  format.shown.size = {std::max(stream().codec->width, 1), std::max(stream().codec->height, 1)};
  return format.caps(0, false);
}

void VideoDecoder::push_ready_frames() {
  while (const std::optional<TimedFrame> timed = timer_.take()) {
    if (timed->time >= pad().stop()) pad().close();
    if (pad().flow() != GST_FLOW_OK) continue;
    timecode_.update(*timed);
    update_format(*timed);
    const bool is_last = is_finished_ && timer_.waiting().empty();
    const Nanoseconds end = timed->time + timed->duration;
    const CaptionsAndAfd from_track = captions_.take_until(
        is_last ? INT64_MAX : end - std::min<Nanoseconds>(timed->duration / 2, kSecond / 100));
    if (end <= pad().start()) continue;

    PictureBuffer picture = make_picture_buffer(*timed->frame, format_, pad().takes_video_meta());
    if (picture.was_transparent)
      reporter().report_info(
          "The picture has alpha: what is transparent is composited over black.");
    set_flags(picture.buffer.get(), *timed);
    add_metas(picture.buffer.get(), *timed->frame, from_track);
    pad().push(std::move(picture.buffer), timed->time, timed->duration);
  }
}

void VideoDecoder::update_format(const TimedFrame& timed) {
  const AVFrame& frame = *timed.frame;
  PictureTags coded = bitstream_tags(frame, codec_);
  if (!coded.scan && !stream().tags.scan) coded.scan = jpeg_scan_;
  // These come in SEI messages, which only some frames have, so the last values are kept.
  if (!coded.orientation) coded.orientation = bitstream_.orientation;
  if (coded.transfer == bitstream_.transfer) {
    if (!coded.dolby_vision) coded.dolby_vision = bitstream_.dolby_vision;
    if (!coded.mastering_display) coded.mastering_display = bitstream_.mastering_display;
    if (!coded.light_level) coded.light_level = bitstream_.light_level;
  }
  const bool is_same = coded == bitstream_ && frame.format == format_.decoded &&
                       Size{frame.width, frame.height} == format_.stored && timed.rate == rate_ &&
                       (is_mixed_ || timed.fields != 3);
  if (is_same) return;
  bitstream_ = coded;
  if (!first_bitstream_) first_bitstream_ = coded;

  // MXF states the display aspect of the visible part, so the pixel aspect follows from its size.
  PictureTags container = stream().tags;
  const Size shown = PictureFormat::of(frame, stream(), {}, alpha_).shown.size;
  if (stream().display_aspect > 0)
    container.pixel_aspect = stream().display_aspect * shown.height / shown.width;
  PictureTags first = *first_bitstream_;
  for (PictureTags* tags : {&container, &first, &coded}) {
    if (tags->pixel_aspect)
      tags->pixel_aspect =
          bt601_pixel_aspect(*tags->pixel_aspect, {frame.width, frame.height}, shown);
  }
  const MergedTags merged = merge_tags(container, first, coded, codec_);
  for (const std::string& sentence : merged.contradictions) reporter().report_warning(sentence);

  const PictureFormat format = PictureFormat::of(frame, stream(), merged.tags, alpha_);
  update_scan(timed, format);
  const Owned<GstCaps> caps = format.caps(timed.rate, is_mixed_);
  format_ = format;
  rate_ = timed.rate;
  if (caps_ && gst_caps_is_strictly_equal(caps_.get(), caps.get())) return;
  caps_.reset(gst_caps_ref(caps.get()));
  format.report(reporter());
  post_tags(format, merged.sources);
  pad().set_caps(caps.get());
}

// The caps state one scan for as long as every frame has it, and are mixed from then on.
void VideoDecoder::update_scan(const TimedFrame& timed, const PictureFormat& format) {
  const bool is_new_format = format.stored != format_.stored || timed.rate != rate_;
  if (!is_new_format) {
    is_mixed_ |= timed.fields == 3 || format.field_order() != format_.field_order();
    return;
  }
  const AVFrame& frame = *timed.frame;
  const auto differs = [&](const TimedFrame& later) {
    const AVFrame& other = *later.frame;
    return other.height == frame.height &&
           (later.fields == 3 || field_order_of(other) != field_order_of(frame));
  };
  is_mixed_ = timed.fields == 3 || std::ranges::any_of(timer_.waiting(), differs);
}

void VideoDecoder::post_tags(const PictureFormat& format, const Record& sources) const {
  reporter().post_message(
      "itufilesrc-tags",
      Record{{"stream", stream().index},
             {"decoded-format", std::string{av_get_pix_fmt_name(format.decoded)}},
             {"stored-width", format.stored.width},
             {"stored-height", format.stored.height},
             {"shown", format.orientation().description()},
             {"timecode", timecode_.source()}} +
          sources);
}

void VideoDecoder::set_flags(GstBuffer* buffer, const TimedFrame& timed) const {
  const std::optional<FieldOrder> order = format_.field_order();
  set_scan_flags(buffer, order);
  if (!is_mixed_) return;
  if (timed.fields == 3) GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_RFF);
  if (!order && is_top_field_first(*timed.frame) != format_.swaps_fields())
    GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

void VideoDecoder::add_metas(GstBuffer* buffer, const AVFrame& frame,
                             const CaptionsAndAfd& from_track) {
  timecode_.add_meta(buffer, format_.field_order().has_value());
  const std::span coded = side_data(frame, AV_FRAME_DATA_A53_CC);
  add_captions(buffer, {{CaptionType::raw_708, captions_.has_captions()
                                                   ? from_track.captions
                                                   : Bytes{coded.begin(), coded.end()}}});

  // An AFD holds until the next one, or until a GOP starts without one.
  if (frame.pict_type == AV_PICTURE_TYPE_I) afd_.reset();
  if (const std::span afd = side_data(frame, AV_FRAME_DATA_AFD); !afd.empty()) afd_ = afd[0] & 0xf;
  if (from_track.afd) afd_ = from_track.afd;
  constexpr std::array<std::uint8_t, 5> kReservedAfds{1, 5, 6, 7, 12};
  if (afd_ && std::ranges::count(kReservedAfds, *afd_) == 0) {
    gst_buffer_add_video_afd_meta(buffer, 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1,
                                  static_cast<GstVideoAFDValue>(*afd_));
  }
}

}  // namespace itu::file
